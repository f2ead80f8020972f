"""Complete enumeration: Hilbert bases and unions, and lifting. Knows nothing of SQLite.

A *family* is some levels and a strength, and a *slice* is a family at one run size. *Lifting* makes
a slice's designs, the *children*, by adding a factor to each design of the slice with one factor
fewer, the *parents*. An array is *irreducible* if it holds no smaller array of its strength.
"""
