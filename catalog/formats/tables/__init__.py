"""The second stage of reading: the tables among a file's cells, and which of them to read."""
