"""Pure functions on the model, one topic to a file or folder."""
