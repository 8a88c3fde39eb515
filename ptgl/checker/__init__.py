"""From a syntax tree to the model, or to every error in it."""
