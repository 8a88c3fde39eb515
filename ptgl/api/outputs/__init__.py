"""What is made of a graph or an answer: files in other formats, pictures and plots."""
