// Lays out DOT as SVG, off the page's thread, since a large picture can take minutes.

import { instance } from "@viz-js/viz";

const graphviz = instance();
graphviz.then(
  () => postMessage({ ready: true }),
  (error) => postMessage({ failure: `Graphviz did not start: ${error.message}` }),
);

onmessage = async ({ data }) => {
  try {
    postMessage({ reply: { svg: (await graphviz).renderString(data.dot, { format: "svg" }) } });
  } catch (error) {
    postMessage({ failure: `Graphviz could not lay this picture out: ${error.message}` });
  }
};
