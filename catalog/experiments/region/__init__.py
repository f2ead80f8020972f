"""The region as users write it: rules on what may be run, and runs that must be in.

A rule goes through `tokens`, `grammar` and `conditions`, and ends as forbidden combinations, which
are all that the rest of the program knows of it. Users' text is never run as code.
"""
