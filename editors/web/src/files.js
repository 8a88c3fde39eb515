// The open file: where it came from, the settings that it is run with, and how it is kept.

import { addressOf, pack, unpack } from "./address.js";
import { byId, notify } from "./dom.js";
import { allDrafts, newDraftKey, readDraft, saveDraft } from "./drafts.js";

const FIRST_EXAMPLE = "datacenter.ptg";
const AUDIT = "ptgl audit"; // See ptgl/tools/playground/auditing.py.
const ADDRESS_DELAY_MS = 100;
const MOST_IMPORTS = 300; // An `a.ptg` that imports `b/a.ptg` would lead on for ever.

// Where a program names another file: `import "a"`, `read("a")`, `demands("a")`, `node_name_map="a"`.
const NAMED_FILE = /\b(?:import|(?:read|demands)\s*\(|node_name_map\s*=)\s*"([^"]+)"/g;

/** The `text` of each file under examples/, and any `settings` and `stops` from starts.toml. */
export const examples = new Map(Object.entries(JSON.parse(byId("examples").textContent)));

/** By their names, the texts that were opened here but are too large for the browser to keep. */
const unsavedTexts = new Map();

let addressTimer;

const isAudit = (query) => query.startsWith(AUDIT);

/** A file's name as one word of a command. */
const shellWord = (name) => (/^[\w./-]+$/.test(name) ? name : JSON.stringify(name));

export class OpenFile {
  /** True while the browser refuses to store the text. */
  unsaved = false;
  /** The settings of the playground's own, with which an example answers at once. */
  #start = [];
  /** For some parameters of an example, the values at which their sliders stop. */
  stops = new Map();

  /** `imports` has the files that came with the text. The second argument is as in address.js. */
  constructor({ name, text, imports = {} }, { origin, settings, queries = [], flags = "" }) {
    Object.assign(this, { name, text, imports, origin, queries, flags });
    this.settings = new Map(settings);
  }

  /** Null if there is no such file. */
  static async at(address) {
    const { kind, key } = address.origin;
    let content;
    if (kind === "program") content = await unpack(key).catch(() => null);
    else if (kind === "draft") content = readDraft(key);
    else return OpenFile.#example(key, address);
    return content ? new OpenFile(content, address) : null;
  }

  static #example(name, address) {
    if (!examples.has(name)) return null;
    const { text, settings = {}, stops = {} } = examples.get(name);
    const file = new OpenFile({ name, text }, address);
    file.#start = Object.entries(settings);
    file.stops = new Map(Object.entries(stops));
    if (!file.settings.size) file.settings = new Map(file.#start);
    return file;
  }

  /** The draft that was edited last, or an example for a newcomer. */
  static last() {
    const [draft] = allDrafts();
    const [kind, key] = draft ? ["draft", draft.key] : ["example", FIRST_EXAMPLE];
    return OpenFile.at({ origin: { kind, key } });
  }

  static newDraft(name, text) {
    const file = new OpenFile({ name, text }, { origin: { kind: "draft", key: newDraftKey() } });
    file.#save();
    return file;
  }

  get isDraft() {
    return this.origin.kind === "draft";
  }

  /** Whether a setting that the example started with still holds. */
  get hasStartSettings() {
    return this.#start.some(([name, value]) => this.settings.get(name) === value);
  }

  get hasAudit() {
    return this.queries.some(isAudit);
  }

  /** The query that audits this file, for the `plan` to ask if there is one. */
  auditQuery(plan) {
    if (!plan) return AUDIT;
    return `${AUDIT} ${shellWord(this.name)} --plan ${shellWord(plan.name)} ${this.flags}`.trim();
  }

  dropStartSettings() {
    for (const [name] of this.#start) this.settings.delete(name);
  }

  edit(text, touchedLines) {
    this.text = text;
    // Whoever edits a parameter's line means that value, and no longer the slider's.
    for (const [, name] of touchedLines.matchAll(/\bparam\s+([^\s=]+)/g))
      this.settings.delete(name);
    if (!this.isDraft) {
      this.origin = { kind: "draft", key: newDraftKey() };
      this.showAddress();
    }
    this.#save();
  }

  /** What the Python side calls an `OpenFile`. */
  document() {
    const { name, text, queries, flags } = this;
    const settings = Object.fromEntries(this.settings);
    return { name, text, imports: this.#importedFiles(), settings, queries, flags };
  }

  async link() {
    const { name, text, imports } = this.document();
    const key = await pack({ name, text, imports });
    return addressOf({ ...this, origin: { kind: "program", key } });
  }

  showAddress() {
    clearTimeout(addressTimer);
    history.replaceState(null, "", addressOf(this));
  }

  /** Browsers refuse an address that changes as fast as a slider moves. */
  showAddressSoon() {
    clearTimeout(addressTimer);
    addressTimer = setTimeout(() => this.showAddress(), ADDRESS_DELAY_MS);
  }

  #save() {
    const { name, text, imports } = this;
    const saved = saveDraft(this.origin.key, { name, text, imports });
    if (!saved && !this.unsaved) {
      const warning = "This browser has no room to keep the text. Download it before you leave.";
      notify(warning, { stays: true });
    }
    this.unsaved = !saved;
    if (saved) unsavedTexts.delete(name);
    else unsavedTexts.set(name, text);
  }

  /** The files that the text, an audit or a flag names, and those that they name in turn. */
  #importedFiles() {
    const wanted = new Set(importedPaths(this.name, this.text));
    const commands = [...this.queries.filter(isAudit), this.flags].join(" ").trim();
    if (!wanted.size && !commands) return {};
    const known = new Map([...knownFiles(), ...Object.entries(this.imports)]);
    for (const name of known.keys()) {
      if (name !== this.name && commands.includes(shellWord(name))) wanted.add(name);
    }
    const found = [];
    for (const path of wanted) {
      // A browser does not tell which folder a file was opened from.
      const text = known.get(path) ?? known.get(path.split("/").at(-1));
      if (text === undefined) continue;
      found.push([path, text]);
      for (const next of importedPaths(path, text)) wanted.add(next);
      if (found.length === MOST_IMPORTS) break;
    }
    return Object.fromEntries(found);
  }
}

/** The name and the text of each file that the page has. Of two with one name the later counts. */
function knownFiles() {
  const given = [...examples].map(([name, { text }]) => [name, text]);
  const drafts = allDrafts().map(({ name, text }) => [name, text]);
  return [...given, ...drafts.reverse(), ...unsavedTexts];
}

/** `a/b.ptg` with `import "../c/d.ptg"` in it gives `c/d.ptg`. */
function importedPaths(importer, text) {
  return [...text.matchAll(NAMED_FILE)].map(([, written]) => {
    const steps = importer.split("/").slice(0, -1);
    for (const step of written.split("/")) {
      if (step === ".." && steps.length && steps.at(-1) !== "..") steps.pop();
      else if (step !== ".") steps.push(step);
    }
    return steps.join("/");
  });
}
