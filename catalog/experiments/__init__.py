"""What an experimenter asks: the best design, a check, added runs, a run sheet.

These modules turn a user's options into a `Request` for `catalog.answers`, and refuse bad ones. A
*naming* (`Naming`) is the factors' names and their level values as text. A `NamedArray` is a user's
runs with such names. *Notes* are sentences that tell the user how the input was read.
"""
