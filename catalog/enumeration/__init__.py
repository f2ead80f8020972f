"""Complete enumeration: Hilbert bases and unions, and lifting. Knows nothing of SQLite."""
