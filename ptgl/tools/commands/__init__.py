"""One module for each subcommand: `declare` adds its flags, and `execute` gives its exit status.

`parser` lists them, and `flags` has what they share. All are imported at start-up, so each imports
inside `execute` what only it needs.
"""
