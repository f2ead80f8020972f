"""The report that `--report` writes, and the command in it that gives the same result again."""
