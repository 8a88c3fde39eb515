"""From the model to text, pictures and other libraries' objects.

`formats` lists what `ptgl compile` writes, and `writing` says what a format is. From there:

    expanded      a row for each edge, from a Jinja template; `stamping` makes that fast
    fabrics/      cable lists, Slurm and simulators; `linear` and `separable` make those fast
    losses        what a format cannot hold, and `escapes` how it spells a user's text
    model_file    the model as JSON, with `model_formats` and `model_sources`
    program       the model as a .ptg program, as are `standalone` and `discovered`
    objects       the expanded graph for NetworkX, and `frames` for Dask
    pictures/     templates and expanded graphs, for Graphviz
    plot          a formula's curve as SVG, and `sweep_plot` a sweep's; both use `axes`
"""
