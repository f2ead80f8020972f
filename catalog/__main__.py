"""`python -m catalog` is `oacat`."""

from catalog.cli.main import main

if __name__ == "__main__":
    main()
