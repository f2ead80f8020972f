"""The `oacat` command: it only parses and prints. A command imports its work when it runs."""
