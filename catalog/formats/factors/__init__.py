"""From a table or a document to factors and their level values.

A table may have its factors in rows or in columns, so the code speaks of *strips*: a strip is a row
or a column, whichever holds one factor. *Captions* are headings such as "Factor" or "Low", and each
has a *role*. A *draft* is one way to read a table.
"""
