"""From a table to runs: finding its header, the rows that are runs and the columns that are
factors.

A *hole* is a cell without a value. A table is *bare* if its columns have no names from the user. A
column that is no factor is *set aside*. One column *fixes* another if the other is a function of
it, and two are *twins* if each fixes the other.
"""
