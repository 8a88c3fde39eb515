// The one way in which the pages make elements. Strings become text nodes and never markup, which is
// what keeps the names in a shared program harmless.

export const byId = (id) => document.getElementById(id);

/** `element("td", { className: "right" }, "12")`. Children that are null or false are left out. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter((child) => child || child === 0));
  return made;
}

/** A message in which `backquotes` mark code. */
export function prose(text) {
  return text.split(/`([^`]*)`/).map((part, at) => (at % 2 ? element("code", {}, part) : part));
}

export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

let noticeTimer;

/** Say something in passing. A notice that `stays` is there until the next one, or a click. */
export function notify(text, { stays = false } = {}) {
  const notice = byId("notice");
  notice.replaceChildren(...prose(text));
  notice.onclick = () => notice.replaceChildren();
  clearTimeout(noticeTimer);
  if (!stays) noticeTimer = setTimeout(notice.onclick, 5000);
}
