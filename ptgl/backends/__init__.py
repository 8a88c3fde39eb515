"""From the model to text, pictures and other libraries' objects."""
