"""The first stage of reading: from bytes, or from a program's objects, to cells of text."""
