"""The exact search for a pattern as a subgraph. Start at `matching`, which takes these steps.

1. The pattern is expanded (`pattern`).
2. Nodes without room for a pattern vertex's neighbours are ruled out (`domains`).
3. The vertices are put in an order. Those that a symmetry of the pattern exchanges are placed in
   one order only (`plan`).
4. Backtracking places them (`placing`). A vertex on a cycle goes only where a walk of the right
   length can close that cycle (`cycles`).
5. If that does not end soon, short probes in random orders take turns with it.
"""
