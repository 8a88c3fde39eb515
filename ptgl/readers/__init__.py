"""From other people's files and objects to the model."""
