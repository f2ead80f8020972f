"""Reading and writing the catalog: the only code that holds SQL for that.

A *slice* is all designs of some levels, strength and runs. A *prefix* is all designs of a slice
within a bound on the GWLP, which are its first ranks. A *record* is the best array known for some
levels and runs, and a *hunt* is the search for records. `schema.sql` describes each table.
"""
