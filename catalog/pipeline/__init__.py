"""Plans, scheduling and verification: joins enumeration to the store."""
