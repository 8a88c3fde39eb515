// node precompile.js ASSETS WHEEL...
//
// Runs precompile.py in Pyodide, which is the same Python that the browser will run.

import { readFileSync, writeFileSync } from "node:fs";

import { loadPyodide } from "pyodide";

const [assets, ...wheels] = process.argv.slice(2);
const python = await loadPyodide();
python.FS.mkdir("/wheels");
wheels.forEach((wheel, number) => python.FS.writeFile(`/wheels/${number}`, readFileSync(wheel)));
python.runPython(readFileSync(new URL("precompile.py", import.meta.url), "utf8"));
writeFileSync(`${assets}/packages.zip`, python.FS.readFile("/packages.zip"));
writeFileSync(`${assets}/pyodide/python_stdlib.zip`, python.FS.readFile("/stdlib.zip"));
