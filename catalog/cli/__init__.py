"""The `oacat` command: it only parses and prints."""
