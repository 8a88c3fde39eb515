"""From a syntax tree to the model, or to every error in it. Start reading at `checking`.

Throughout the package, None stands for a value whose error is already reported, so that no second
error follows from it.

The passes, in their order:

    imports       loads the files that a file imports or reads
    placement     finds the statements that stand where they may not
    elaboration   writes components out (`uses`, `parts`) and chooses branches; it gives `steps`
    graph/        makes the blocks, nodes and edges, and carries out `remove` and `set`
    jobs/         places each job's ranks, and reads its traffic
    program       is the result; `selections` finds the instances that a query names in it

Names and values, which all passes use:

    scope         what each name stands for; `recovery` notes those that an error has cost
    evaluation    an expression's value, by `arithmetic`; `name_errors` words its mistakes
    references    what an expression uses
    expressions   the rules for a weight, an attribute, a subscript and a requirement
    ranges        the values of a loop's or a sweep's variable
    loops/        runs `for`, and refuses a program that would write out too much
    arguments     matches a call's arguments with its parameters
    tasks         recursion without Python's stack

For formulas, the program is read a second time with some parameters as symbols:

    dependence    which values change with those parameters, and where that is not allowed
    symbolic      counts and selections as polynomials; `free_values` adds weights and attributes
"""
