"""The split: `wiring` is its input, `pieces` and `joins` its steps. Start reading at `split`."""
