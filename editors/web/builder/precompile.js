// node precompile.js FOLDER
//
// Runs precompile.py on a folder in Pyodide, which is the same Python that the browser will run.

import { readFileSync } from "node:fs";

import { loadPyodide } from "pyodide";

const python = await loadPyodide();
python.mountNodeFS("/build", process.argv[2]);
python.runPython(readFileSync(new URL("precompile.py", import.meta.url), "utf8"));
