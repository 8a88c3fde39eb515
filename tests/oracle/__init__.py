"""Random programs and brute force on their expansions. Nothing here imports ptgl."""
