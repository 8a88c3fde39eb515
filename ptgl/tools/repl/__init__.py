"""`ptgl repl`: a program that grows statement by statement, and answers at once."""
