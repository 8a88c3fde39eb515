"""How long a job's traffic takes: its lowering to demands for the engine in `traffic`.

The question and the answer:

    schedule               statements at once or in turn, and each one alone
    timing, delivery       the choice of a method, and what it finds
    failing                the failures that a job tells apart, for `worst`

On a fold, where the machine has symmetry:

    machine                where the job cuts the machine's indices
    averaging              the demands between classes, which bound the time from below
    routes, load_tables    the real loads of a routing on that fold, which bound it from above
    mixing, mix_programs   the best such routing, and where a finer fold would close the gap

The job on that fold, if it is in step with the machine. Nothing is written out:

    products, pairings     a statement as a sum of products, with a factor for each index
    kinds, periods         the values of an index that send and receive alike
    factored, tori         its demands and loads, from those; the rings of a torus one by one

Any other job:

    written_out            its demands between single instances, each of which is a class
    pair_lists, listed     or those as arrays, so that the machine can stay folded

Like the engine, this speaks of the *rate* at which a job can be repeated. Its time is 1/rate.
"""
