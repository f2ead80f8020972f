"""Records: the grid that a plan names, the hunt, and their way into the catalog.

A *case* is some levels and a run size, and its *record* is the best array known there. The *grid*
is the cases that a plan wants. The *hunt* searches for better records in *rounds* of growing work.
A case is *open* until its record is proven best, or it is proven to have no array.
"""
