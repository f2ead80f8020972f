"""Reading and writing the catalog: the only code that holds SQL for that."""
