"""Reading and writing users' files.

A file is read in stages, each of which hands the next one value. `grids` turns bytes into cells,
`tables` finds the table to read among them, and `runs` or `factors` gives its rows and columns
their roles. Every stage writes what it did with the cells into one `Account`.
"""
