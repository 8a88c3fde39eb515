// The playground's page: what each control does. Start reading here.
//
// files.js has the open file, which drafts.js stores and address.js links to. After each change
// workbench.js sends it to the workers of background.js, and shows their replies in four panes:
// editor.js, parameters.js, answers.js and picture.js.

import "../styles/playground.css";

import { readAddress } from "./address.js";
import { Answers } from "./answers.js";
import { byId, download, element, notify } from "./dom.js";
import { allDrafts, deleteDraft, onDraftChanged } from "./drafts.js";
import { Editor } from "./editor.js";
import { examples, OpenFile } from "./files.js";
import { Parameters } from "./parameters.js";
import { Picture } from "./picture.js";
import { Workbench } from "./workbench.js";

const LARGEST_FILE = 32 * 2 ** 20;
const LONGEST_LINK = 500_000;
const NOT_FOUND = {
  program: "This link is damaged. It may have been cut short on its way to you.",
  draft: "This address is of a draft in another browser. Share makes a link that travels.",
  example: "There is no example of that name.",
};

let file;
let previous = null; // The file that was open before, which an audit offers as its plan.

const editor = new Editor(byId("editor"), {
  onEdit(touchedLines) {
    const wasDraft = file.isDraft;
    file.edit(editor.text, touchedLines);
    if (!wasDraft) listFiles();
    refresh();
  },
  onRun: refresh,
  complete: (before) => workbench.complete(before),
});
const parameters = new Parameters((name, value) => {
  if (value === null) file.settings.delete(name);
  else file.settings.set(name, value);
  refresh();
});
const answers = new Answers({
  choose: (text) => workbench.choose(text),
  forget(typed) {
    file.queries = file.queries.filter((query) => query !== typed);
    byId("query").focus();
    refresh();
  },
  select: (range) => editor.select(range),
  selectLine: (number) => editor.selectLine(number),
});
const picture = new Picture(() => workbench.redraw());
const workbench = new Workbench({ editor, parameters, answers, picture }, showControls);

/** Show the controls that suit a kind of file. */
function showControls(kind) {
  byId("format").disabled = kind !== "ptg";
  byId("reading").hidden = kind !== "flat" && !file.flags;
  byId("offer").hidden = kind !== "flat" || file.hasAudit;
  byId("audit-against").hidden = !previous;
  byId("audit-against").textContent = `Audit against ${previous?.name}`;
}

function refresh() {
  workbench.update(file.document());
  file.showAddressSoon();
  byId("started").hidden = !file.hasStartSettings;
}

function ask(query) {
  file.queries = [query, ...file.queries.filter((other) => other !== query)];
  workbench.choose(null);
  refresh();
}

// Opening files

const mayLeave = () => !file.unsaved || confirm(`${file.name} is not saved. Leave it?`);

function open(opened) {
  if (file?.text && file.name !== opened.name) previous = file;
  if (previous?.name === opened.name) previous = null;
  file = opened;
  editor.open(file.text);
  file.text = editor.text; // Positions count in the editor's line ends.
  file.showAddress();
  byId("flags").value = file.flags;
  byId("offer").hidden = true;
  workbench.clear();
  parameters.chosenStops = file.stops;
  listFiles();
  refresh();
}

async function openAddress() {
  const address = readAddress();
  const found = address.origin && (await OpenFile.at(address));
  if (address.origin && !found) notify(NOT_FOUND[address.origin.kind], { stays: true });
  open(found ?? (await OpenFile.last()));
}

async function openFromDisk(chosen) {
  for (const candidate of chosen) {
    const tooLarge = { message: "it is over 32 MB", hint: "run ptgl on your machine for that" };
    const { text, problems: [problem] = [] } =
      candidate.size > LARGEST_FILE ? { problems: [tooLarge] } : await workbench.decode(candidate);
    if (problem) {
      const hint = problem.hint ? `; ${problem.hint}` : "";
      notify(`\`${candidate.name}\`: ${problem.message}${hint}`, { stays: true });
    }
    if (text !== undefined && mayLeave()) {
      open(OpenFile.newDraft(candidate.name.replace(/\.gz$/i, ""), text));
    }
  }
}

function listFiles() {
  const option = (kind, key, label) => {
    const selected = kind === file.origin.kind && key === file.origin.key;
    return element("option", { value: `${kind} ${key}`, selected }, label);
  };
  const when = { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" };
  const own = allDrafts().map(({ key, name, saved }) =>
    option("draft", key, `${name} · ${new Date(saved).toLocaleString([], when)}`),
  );
  const programs = [...examples.keys()].filter((name) => name.endsWith(".ptg"));
  const given = programs.map((name) => option("example", name, name));
  const isListed = [...own, ...given].some(({ selected }) => selected);
  byId("files").replaceChildren(
    ...(isListed ? [] : [element("option", { selected: true, disabled: true }, file.name)]),
    ...(own.length ? [element("optgroup", { label: "Your drafts" }, own)] : []),
    element("optgroup", { label: "Examples" }, given),
  );
  byId("delete").hidden = !file.isDraft;
  document.title = `${file.name} · ptgl playground`;
}

byId("files").onchange = async ({ target }) => {
  const [kind, key] = target.value.split(/ (.*)/);
  const found = mayLeave() && (await OpenFile.at({ origin: { kind, key } }));
  if (found) open(found);
  else listFiles();
};
byId("new").onclick = () => {
  if (mayLeave()) open(OpenFile.newDraft("untitled.ptg", ""));
  editor.select([0, 0]);
};
byId("delete").onclick = async () => {
  if (!confirm(`Delete your draft of ${file.name}?`)) return;
  deleteDraft(file.origin.key);
  open(await OpenFile.last());
  previous = null;
};
byId("open").onclick = () => byId("chooser").click();
byId("chooser").onchange = ({ target }) => {
  openFromDisk([...target.files]);
  target.value = "";
};

function dropped(event) {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  event.stopPropagation(); // The editor would paste the file into the text.
  if (event.type === "drop") openFromDisk([...event.dataTransfer.files]);
}

for (const type of ["dragover", "drop"]) addEventListener(type, dropped, { capture: true });
addEventListener("hashchange", () => mayLeave() && openAddress());
addEventListener("beforeunload", (event) => file.unsaved && event.preventDefault());
onDraftChanged(async (key) => {
  if (key === previous?.origin.key) previous = null; // Going back to it would undo that change.
  const changed = file.isDraft && key === file.origin.key && (await OpenFile.at(file));
  if (changed) open(changed);
  else listFiles();
});

// Working on the open file

byId("format").onclick = async () => {
  const { text, problems } = await workbench.format();
  if (problems) notify(`Cannot format: ${problems[0].message}`);
  else if (text !== undefined && text !== file.text) editor.rewrite(text);
};
byId("run").onclick = () => (workbench.isBusy ? workbench.stop() : refresh());
byId("flags").oninput = ({ target }) => {
  file.flags = target.value;
  refresh();
};
byId("asking").onsubmit = (event) => {
  event.preventDefault();
  const query = byId("query").value.trim();
  byId("query").value = "";
  if (query) ask(query);
};
byId("audit").onclick = () => ask(file.auditQuery());
// The plan goes back into the editor, where its text and its sliders change the audit.
byId("audit-against").onclick = () => {
  if (!previous) return;
  const query = file.auditQuery(previous);
  open(previous);
  ask(query);
};
byId("as-written").onclick = () => {
  file.dropStartSettings();
  refresh();
};

// Taking it away

byId("save-source").onclick = () => download(file.name, file.text, "text/plain");
byId("save-picture").onclick = () => picture.download(`${file.name.replace(/\.\w+$/, "")}.svg`);
byId("share").onclick = async () => {
  const link = await file.link();
  if (link.length > LONGEST_LINK) return notify("This is too large for a link. Download it.");
  byId("link").value = link;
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

openAddress();
