"""The fold, in three steps: `cells`, `groups` and `joins`. Start reading at `fold`."""
