// The playground's page: which file is open, with which settings, and what each control does.

import "../styles/playground.css";

import { addressOf, pack, readAddress, unpack } from "./address.js";
import { Answers } from "./answers.js";
import { byId, download, element, notify } from "./dom.js";
import * as drafts from "./drafts.js";
import { Editor } from "./editor.js";
import { Parameters } from "./parameters.js";
import { Picture } from "./picture.js";
import { Workbench } from "./workbench.js";

const FIRST_EXAMPLE = "datacenter.ptg";
const LARGEST_FILE = 32 * 2 ** 20;
const LONGEST_LINK = 500_000;

const examples = new Map(Object.entries(JSON.parse(byId("examples").textContent)));

let file; // The `name`, the `text`, and the `imports` that came with it, by name.
let state; // What the address holds: the file's `origin`, and the `settings`, `queries` and `flags`.
let unsaved = false;

const editor = new Editor(byId("editor"), { onEdit: edited, onRun: refresh });
const picture = new Picture(() => workbench.redraw());
const parameters = new Parameters((name, value) => {
  if (value === null) state.settings.delete(name);
  else state.settings.set(name, value);
  refresh();
});
const answers = new Answers({
  choose: (text) => workbench.choose(text),
  forget(typed) {
    state.queries = state.queries.filter((query) => query !== typed);
    byId("query").focus();
    refresh();
  },
  select: (range) => editor.select(range),
  selectLine: (number) => editor.selectLine(number),
});
const workbench = new Workbench({ editor, parameters, answers, picture });

// Opening and keeping files

async function fileAt({ kind, key }) {
  if (kind === "program") return unpack(key).catch(() => null);
  if (kind === "draft") return drafts.readDraft(key);
  return examples.has(key) ? { name: key, text: examples.get(key), imports: {} } : null;
}

async function openAddress() {
  const address = readAddress();
  const found = address.origin && (await fileAt(address.origin));
  if (found) return open(found, address);
  const reasons = {
    program: "This link is damaged. It may have been cut short on its way to you.",
    draft: "This address is of a draft in another browser. Share makes a link that travels.",
    example: "There is no example of that name.",
  };
  if (address.origin) notify(reasons[address.origin.kind], { stays: true });
  const [last] = drafts.allDrafts();
  const origin = last ? { kind: "draft", key: last.key } : { kind: "example", key: FIRST_EXAMPLE };
  open(await fileAt(origin), plain(origin));
}

const plain = (origin) => ({ origin, settings: new Map(), queries: [], flags: "" });

function open({ name, text, imports }, address) {
  editor.open(text);
  [file, state, unsaved] = [{ name, text: editor.text, imports }, address, false];
  history.replaceState(null, "", addressOf(state));
  byId("flags").value = state.flags;
  workbench.clear();
  listFiles();
  refresh();
}

function openAsDraft(opened) {
  open(opened, plain({ kind: "draft", key: drafts.newDraftKey() }));
  save();
  listFiles();
}

function save() {
  const wasUnsaved = unsaved;
  unsaved = !drafts.saveDraft(state.origin.key, file);
  if (unsaved && !wasUnsaved) {
    notify("This browser has no room to keep the text. Download it before you leave.", {
      stays: true,
    });
  }
}

const mayLeave = () => !unsaved || confirm(`${file.name} is not saved. Leave it?`);

function edited(touchedLines) {
  file.text = editor.text;
  // Whoever edits a parameter's line means that value, and no longer the slider's.
  for (const [, name] of touchedLines.matchAll(/\bparam\s+([^\s=]+)/g)) state.settings.delete(name);
  const isFirstEdit = state.origin.kind !== "draft";
  if (isFirstEdit) state.origin = { kind: "draft", key: drafts.newDraftKey() };
  save();
  if (isFirstEdit) {
    history.replaceState(null, "", addressOf(state));
    listFiles();
  }
  refresh();
}

/** The files that the text imports, and those that they import, as far as the page has them. */
function importedFiles() {
  const names = (text) => [...text.matchAll(/\bimport\s*"([^"]+)"/g)].map((match) => match[1]);
  const found = new Map();
  const wanted = new Set(names(file.text));
  for (const name of wanted) {
    const text =
      new Map(Object.entries(file.imports)).get(name) ??
      drafts.allDrafts().find((draft) => draft.name === name)?.text ??
      examples.get(name);
    if (text === undefined) continue;
    found.set(name, text);
    for (const next of names(text)) wanted.add(next);
  }
  return Object.fromEntries(found);
}

let addressTimer;

function refresh() {
  const { settings, queries, flags } = state;
  const options = { settings: Object.fromEntries(settings), queries, flags };
  workbench.update({ ...file, imports: importedFiles(), ...options });
  // Browsers refuse an address that changes as fast as a slider moves.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", addressOf(state)), 100);
}

function listFiles() {
  const option = (kind, key, label) => {
    const selected = kind === state.origin.kind && key === state.origin.key;
    return element("option", { value: `${kind} ${key}`, selected }, label);
  };
  const when = { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" };
  const own = drafts.allDrafts().map(({ key, name, saved }) => {
    return option("draft", key, `${name} · ${new Date(saved).toLocaleString([], when)}`);
  });
  const given = [...examples.keys()].map((name) => option("example", name, name));
  const isListed = [...own, ...given].some(({ selected }) => selected);
  byId("files").replaceChildren(
    ...(isListed ? [] : [element("option", { selected: true, disabled: true }, file.name)]),
    ...(own.length ? [element("optgroup", { label: "Your drafts" }, own)] : []),
    element("optgroup", { label: "Examples" }, given),
  );
  byId("delete").hidden = state.origin.kind !== "draft";
  document.title = `${file.name} · ptgl playground`;
}

async function openFromDisk(chosen) {
  for (const candidate of chosen) {
    if (candidate.size > LARGEST_FILE) {
      notify(`\`${candidate.name}\` is over 32 MB. Run ptgl on your machine for that.`, {
        stays: true,
      });
      continue;
    }
    const { text, problems: [problem] = [] } = await workbench.decode(candidate);
    if (problem) {
      const hint = problem.hint ? `; ${problem.hint}` : "";
      notify(`\`${candidate.name}\`: ${problem.message}${hint}`, { stays: true });
    }
    if (text !== undefined && mayLeave()) {
      openAsDraft({ name: candidate.name.replace(/\.gz$/i, ""), text, imports: {} });
    }
  }
}

// The controls

byId("files").onchange = async ({ target }) => {
  const [kind, key] = target.value.split(/ (.*)/);
  const found = mayLeave() && (await fileAt({ kind, key }));
  if (found) open(found, plain({ kind, key }));
  else listFiles();
};
byId("new").onclick = () => {
  if (mayLeave()) openAsDraft({ name: "untitled.ptg", text: "", imports: {} });
  editor.selectLine(1);
};
byId("delete").onclick = () => {
  if (!confirm(`Delete your draft of ${file.name}?`)) return;
  drafts.deleteDraft(state.origin.key);
  history.replaceState(null, "", "#");
  openAddress();
};
byId("open").onclick = () => byId("chooser").click();
byId("chooser").onchange = ({ target }) => {
  openFromDisk([...target.files]);
  target.value = "";
};
byId("save-source").onclick = () => download(file.name, file.text, "text/plain");
byId("save-picture").onclick = () => picture.download(`${file.name.replace(/\.\w+$/, "")}.svg`);
byId("format").onclick = async () => {
  const { text, problems } = await workbench.format();
  if (problems) notify(`Cannot format: ${problems[0].message}`);
  else if (text !== undefined && text !== file.text) editor.rewrite(text);
};
byId("share").onclick = async () => {
  const key = await pack({ ...file, imports: importedFiles() });
  if (key.length > LONGEST_LINK)
    return notify("This file is too large for a link. Download it instead.");
  byId("link").value = addressOf({ ...state, origin: { kind: "program", key } });
  byId("sharing").showModal();
  byId("link").select();
};
byId("copy").onclick = async () => {
  try {
    await navigator.clipboard.writeText(byId("link").value);
    byId("sharing").close();
    notify("The link is copied.");
  } catch {
    byId("link").select(); // The user can still copy it by hand.
  }
};
byId("run").onclick = () => (document.body.dataset.state === "busy" ? workbench.stop() : refresh());
byId("flags").oninput = ({ target }) => {
  state.flags = target.value;
  refresh();
};
byId("asking").onsubmit = (event) => {
  event.preventDefault();
  const query = byId("query").value.trim();
  if (!query) return;
  state.queries = [query, ...state.queries.filter((other) => other !== query)];
  byId("query").value = "";
  workbench.choose(null);
  refresh();
};

const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
addEventListener("dragover", (event) => carriesFiles(event) && event.preventDefault());
addEventListener(
  "drop",
  (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    event.stopPropagation(); // The editor would paste the file into the text.
    openFromDisk([...event.dataTransfer.files]);
  },
  { capture: true },
);
addEventListener("hashchange", () => mayLeave() && openAddress());
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
drafts.onDraftChanged((key) => {
  const changed =
    state.origin.kind === "draft" && key === state.origin.key && drafts.readDraft(key);
  if (changed) open(changed, state);
  else listFiles();
});

openAddress();
