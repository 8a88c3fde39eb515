// The user's own texts, kept in this browser. An example or a shared program becomes a draft at its
// first edit, so nothing that is opened later overwrites what was typed.

const PREFIX = "ptgl.draft.";

export const newDraftKey = () => crypto.getRandomValues(new Uint32Array(1))[0].toString(36);

/** The `name`, `text`, `imports` and time `saved` of a draft, or null if there is none. */
export function readDraft(key) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key));
  } catch {
    return null;
  }
}

/** False if the browser refuses: its storage is full, or turned off. */
export function saveDraft(key, file) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify({ ...file, saved: Date.now() }));
    return true;
  } catch {
    return false;
  }
}

export function deleteDraft(key) {
  if (readDraft(key)) localStorage.removeItem(PREFIX + key);
}

/** Every draft that is not empty, with its `key`, the last edited first. */
export function allDrafts() {
  let stored;
  try {
    stored = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  } catch {
    return [];
  }
  return stored
    .map((key) => key.slice(PREFIX.length))
    .map((key) => ({ key, ...readDraft(key) }))
    .filter((draft) => draft.text)
    .sort((one, other) => other.saved - one.saved);
}

/** Calls back with the key of a draft that another tab has changed. */
export function onDraftChanged(listener) {
  addEventListener("storage", ({ key }) => {
    if (key?.startsWith(PREFIX)) listener(key.slice(PREFIX.length));
  });
}
