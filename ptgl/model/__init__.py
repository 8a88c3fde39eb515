"""The immutable template, and what is derived from it without solving anything."""
