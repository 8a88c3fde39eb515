// The picture: which view it shows, how large, and its download.

import DOMPurify from "dompurify";

import { byId, download, element, prose } from "./dom.js";

const ZOOM_STEP = 1.5;
const LARGEST_FIT = 1.5; // A picture of three nodes need not fill the screen.

export class Picture {
  #canvas = byId("canvas");
  #svg = null;
  #zoom = 1;

  constructor(onViewChanged) {
    byId("views").onchange = () => {
      this.#zoom = 1;
      onViewChanged();
    };
    byId("zoom-in").onclick = () => this.#zoomBy(ZOOM_STEP);
    byId("zoom-out").onclick = () => this.#zoomBy(1 / ZOOM_STEP);
    const enlarge = byId("enlarge");
    enlarge.onclick = () => (enlarge.ariaPressed = String(enlarge.ariaPressed === "false"));
    byId("picture").onkeydown = ({ key }) => {
      if (key === "Escape") enlarge.ariaPressed = "false";
    };
    new ResizeObserver(() => this.#resize()).observe(this.#canvas);
  }

  get view() {
    return byId("views").querySelector(":checked").value;
  }

  get isEmpty() {
    return !this.#svg;
  }

  /** Only a formula in one parameter has a plot. */
  allowPlot(allowed) {
    const [template, plot] = ["template", "plot"].map((view) => byId(`view-${view}`));
    plot.parentElement.hidden = !allowed;
    if (plot.checked && !allowed) template.checked = true;
  }

  clear() {
    this.#zoom = 1;
    byId("view-template").checked = true;
    this.#fill(null);
  }

  outdate() {
    this.#canvas.dataset.state = "waiting";
  }

  show(svg) {
    // ptgl escapes every name in its DOT. This is a second guard, for a program from a stranger.
    const options = { USE_PROFILES: { svg: true }, FORBID_TAGS: ["image", "style"] };
    const safe = DOMPurify.sanitize(svg, { ...options, RETURN_DOM_FRAGMENT: true });
    const drawing = safe.querySelector("svg");
    for (const title of drawing.querySelectorAll("title")) title.remove(); // Graphviz's own ids.
    this.#fill(svg, drawing);
    this.#resize();
  }

  /** Say why there is no picture. */
  explain({ message, hint }) {
    const lines = [message, hint].filter(Boolean).map((text) => element("p", {}, prose(text)));
    this.#fill(null, element("div", { className: "instead" }, lines));
  }

  download(name) {
    download(name, this.#svg, "image/svg+xml");
  }

  #fill(svg, ...content) {
    this.#svg = svg;
    this.#canvas.dataset.state = "shown";
    this.#canvas.replaceChildren(...content);
    byId("save-picture").disabled = byId("zoom-in").disabled = byId("zoom-out").disabled = !svg;
  }

  #zoomBy(factor) {
    const canvas = this.#canvas;
    const x = (canvas.scrollLeft + canvas.clientWidth / 2) / canvas.scrollWidth;
    const y = (canvas.scrollTop + canvas.clientHeight / 2) / canvas.scrollHeight;
    this.#zoom = Math.max(ZOOM_STEP ** -2, this.#zoom * factor);
    this.#resize();
    canvas.scrollLeft = x * canvas.scrollWidth - canvas.clientWidth / 2;
    canvas.scrollTop = y * canvas.scrollHeight - canvas.clientHeight / 2;
  }

  #resize() {
    const drawing = this.#canvas.querySelector("svg");
    if (!drawing) return;
    const { width, height } = drawing.viewBox.baseVal;
    const margins = 2 * parseFloat(getComputedStyle(this.#canvas).paddingLeft) + 2;
    const across = (this.#canvas.offsetWidth - margins) / width;
    const down = (this.#canvas.offsetHeight - margins) / height;
    const scale = Math.min(across, down, LARGEST_FIT) * this.#zoom;
    Object.assign(drawing.style, { width: `${width * scale}px`, height: `${height * scale}px` });
  }
}
