"""The Python side of the playground in editors/web/, which runs in the browser on Pyodide.

`session.py` takes the page's requests, about the open file of `document.py`. Its replies are made
by `cards.py` for answers, `markup.py` for the editor and `sliders.py` for parameters. `auditing.py`
runs the audits that the page asks for.
"""
