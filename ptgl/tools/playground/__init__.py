"""The Python side of the playground in editors/web/, which runs in the browser on Pyodide."""
