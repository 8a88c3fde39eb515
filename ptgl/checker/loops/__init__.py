"""Loops, which are run for many rounds at once. Start reading at `rounds`.

rounds              a batch of rounds, with a column of values for each name
variables           the rounds that one more variable makes of a batch
batches             an expression's value in all rounds, by `column_arithmetic`
branches            takes a batch through a body, with its `if` and `let`
running             carries a loop out
counting            counts beforehand what loops and components will write out
budget              the limits on that, and the names on which it depends
"""
