"""One reader for each flat format.

They are written here because the libraries' readers turn weights into floats, name no line in
their errors, and refuse or merge the parallel edges and duplicate labels of real files.
"""
