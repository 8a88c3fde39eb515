// The manual's search. Its index is fetched when the field is first used.

import "../styles/manual.css";

import MiniSearch from "minisearch";

import { byId, element } from "./dom.js";

const RESULTS_SHOWN = 10;
const EXCERPT_BEFORE = 50;
const EXCERPT_AFTER = 110;

const [field, found] = [byId("search"), byId("found")];
let index;

async function loadIndex() {
  const loaded = new MiniSearch({
    fields: ["heading", "page", "text"],
    storeFields: ["heading", "page", "text"],
    tokenize: (text) => text.match(/[\p{L}\p{N}]+/gu) ?? [],
    searchOptions: {
      prefix: true,
      fuzzy: 0.15,
      combineWith: "AND",
      boost: { heading: 4, page: 2 },
    },
  });
  loaded.addAll(await (await fetch("search.json")).json());
  return loaded;
}

/** The words round the first match, with every match marked. Terms have only letters and digits. */
function excerpt(text, terms) {
  const pattern = new RegExp(`\\b(${terms.join("|")})`, "i");
  const first = Math.max(text.search(pattern), 0);
  const start = first > EXCERPT_BEFORE ? text.indexOf(" ", first - EXCERPT_BEFORE) + 1 : 0;
  const parts = text.slice(Math.min(start, first), first + EXCERPT_AFTER).split(pattern);
  return parts.map((part, at) => (at % 2 ? element("mark", {}, part) : part));
}

function result({ id, page, heading, text, terms }) {
  const title = element("strong", {}, page === heading ? page : `${page} › ${heading}`);
  return element("a", { href: id }, title, element("span", {}, excerpt(text, terms)));
}

field.oninput = field.onfocus = async () => {
  const results = (await (index ??= loadIndex())).search(field.value).slice(0, RESULTS_SHOWN);
  const nothing = element("p", {}, "Nothing in the manual matches.");
  found.replaceChildren(...(results.length ? results.map(result) : [nothing]));
  found.hidden = !field.value.trim();
};

byId("searching").onkeydown = (event) => {
  const stops = [field, ...found.querySelectorAll("a")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[stops.indexOf(document.activeElement) + step]?.focus();
  } else if (event.key === "Enter" && event.target === field) stops[1]?.click();
  else if (event.key === "Escape") found.hidden = true;
};

addEventListener("click", ({ target }) => target === field || (found.hidden = true));
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === field) return;
  event.preventDefault();
  field.focus();
});

// At a phone's width the contents fold away above the text.
const wide = matchMedia("(min-width: 860px)");
(wide.onchange = () => (byId("contents").open = wide.matches))();
