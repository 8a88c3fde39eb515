"""One class for each query: its arguments, its checks, its help and how it is answered."""
