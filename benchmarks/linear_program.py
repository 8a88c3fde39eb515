"""Traffic on an expanded graph as one linear program, solved by HiGHS in floats."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping

import highspy
import networkx as nx
import numpy as np

from benchmarks.harness import Timing

Demands = Mapping[str, Mapping[str, float]]
"""What each sender sends to each receiver at rate 1."""


def linear_program(graph: nx.MultiGraph, demands: Demands) -> highspy.HighsLp:
    """Maximise the rate, with a flow for each sender and each direction of an edge."""
    edges = list(graph.edges(data="weight"))
    arcs = edges + [(head, tail, weight) for tail, head, weight in edges]
    others = [(sender, node) for sender in demands for node in graph if node != sender]
    balance = {pair: row for row, pair in enumerate(others, len(arcs))}
    columns = [{balance[s, r]: -amount for s in demands for r, amount in demands[s].items()}]
    for sender in demands:
        for row, (tail, head, _) in enumerate(arcs):
            ends = ((head, 1), (tail, -1))
            columns.append({row: 1} | {balance[sender, v]: sign for v, sign in ends if v != sender})

    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(columns), len(arcs) + len(balance)
    program.col_cost_ = np.array([-1.0] + [0.0] * (len(columns) - 1))
    program.col_lower_, program.col_upper_ = np.zeros(len(columns)), np.full(len(columns), np.inf)
    program.row_lower_ = np.array([-np.inf] * len(arcs) + [0.0] * len(balance))
    program.row_upper_ = np.array([float(weight) for *_, weight in arcs] + [0.0] * len(balance))
    program.a_matrix_.start_ = np.cumsum([0, *map(len, columns)])
    program.a_matrix_.index_ = [row for column in columns for row in column]
    program.a_matrix_.value_ = [value for column in columns for value in column.values()]
    return program


def highest_rate(program: highspy.HighsLp, method: str, allowed: float = math.inf) -> Timing:
    """The time is infinite if the method has not finished in the seconds allowed."""
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "solver": method, "time_limit": allowed}.items():
        solver.setOptionValue(option, value)
    solver.passModel(program)
    started = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - started
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Timing(seconds if solved else math.inf, -solver.getObjectiveValue())
