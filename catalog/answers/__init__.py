"""From a request to arrays and their evidence, as data. `catalog.reports` puts them into words.

A `Request` has *demands*: what an array must satisfy at any size. The demands at one run size are a
*goal*. An *inquiry* pursues a goal by giving turns to *sources*, which are the methods: look-ups,
constructions, searches and proofs. The arrays that they offer are *candidates*, and those that the
user gets are *findings*. `outcome.resolve` is the place to start reading.

A *slice* is all designs of some levels, strength and runs, and a *prefix* is its first designs in
GWLP order. A *record* is the best array known at a size, and a *floor* is a proven lower bound on
the GWLP. Runs that are *done*, or *finished*, are those that the user has already. *Work* is an
estimate of seconds (see `catalog.runtime.work`).
"""
