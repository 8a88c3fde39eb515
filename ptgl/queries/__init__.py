"""The queries. `base` says what a query is, `table` lists them, and `questions` asks one."""
