// Runs ptgl on Pyodide. ptgl/tools/playground/session.py describes the requests.

const PROGRESS_EVERY_MS = 200;

async function fetched(path) {
  const response = await fetch(new URL(path, import.meta.url));
  if (!response.ok) throw new Error(`${path}: ${response.status} ${response.statusText}`);
  return response.arrayBuffer();
}

async function start() {
  const { loadPyodide } = await import(new URL("pyodide/pyodide.mjs", import.meta.url).href);
  const [python, packages] = await Promise.all([loadPyodide(), fetched("packages.zip")]);
  // This is the home folder, where Python looks for modules and ptgl for its parser's tables.
  python.unpackArchive(packages, "zip");
  return python.pyimport("ptgl.tools.playground.session").Playground(reportProgress);
}

let lastReport = 0;

function reportProgress(task, done, total) {
  if (performance.now() - lastReport < PROGRESS_EVERY_MS) return;
  lastReport = performance.now();
  postMessage({ progress: { task, share: total ? Number(done) / Number(total) : null } });
}

const session = start();
session.then(
  () => postMessage({ ready: true }),
  (error) => postMessage({ failure: `Python did not start: ${error.message}` }),
);

onmessage = async ({ data }) => {
  try {
    postMessage({ reply: JSON.parse((await session).handle(JSON.stringify(data))) });
  } catch (error) {
    postMessage({ failure: `Python stopped: ${error.message}` });
  }
};
