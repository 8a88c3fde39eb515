// The problems of a document, and a card for each of its questions.

import { byId, element, prose } from "./dom.js";

const COLUMNS_ON_A_PHONE = 4;
const PATH_AND_LINE = /([^/]*?)(?:\.ptg)?(:\d+)$/;

const isError = ({ severity = "error" }) => severity === "error";

/** A browser would break a line between the two characters of `--`. */
const withWholeArrows = (text) =>
  text
    .split(/(--|->)/)
    .map((part, at) => (at % 2 ? element("span", { className: "arrow" }, part) : part));

export class Answers {
  #cards = [];
  #chosen = null;
  #error = null; // What keeps the document from loading.
  #actions;

  /** The actions are `choose(text)`, `forget(typed)`, `select(range)` and `selectLine(number)`. */
  constructor(actions) {
    this.#actions = actions;
  }

  clear() {
    this.showProblems([]);
    this.showQuestions([]);
  }

  showProblems(problems) {
    byId("problems").replaceChildren(...problems.map((problem) => this.#problem(problem)));
    this.#error = problems.find(isError);
    this.#showGlance();
  }

  /** A question that was there before keeps its old answer, dimmed, so that nothing jumps. */
  showQuestions(questions) {
    const before = [...this.#cards];
    const cards = questions.map((question) => {
      const same = ({ text, typed }) => text === question.text && typed === question.typed;
      const at = before.findIndex(same);
      return at < 0 ? this.#card(question) : before.splice(at, 1)[0];
    });
    if (before.length || cards.some((card, at) => card !== this.#cards[at])) {
      byId("cards").replaceChildren(...cards.map((card) => card.element));
    }
    this.#cards = cards;
    this.outdate();
  }

  outdate() {
    for (const card of this.#cards) card.element.dataset.state = "waiting";
    this.#showGlance();
  }

  /** The questions that are still waiting will get no answer. */
  abandon(reason) {
    for (const card of this.#cards.filter((card) => card.element.dataset.state === "waiting")) {
      card.element.dataset.state = "abandoned";
      card.value.textContent = reason;
      card.meaning.textContent = "";
      card.body.replaceChildren();
    }
    this.#showGlance();
  }

  showAnswer(number, { value, meaning, parts = [], program, problems = [] }) {
    const card = this.#cards[number];
    const wasOpen = [...card.body.querySelectorAll("details")].map(({ open }) => open);
    card.element.dataset.state = problems.some(isError) ? "failed" : "answered";
    card.value.textContent = value ?? "";
    card.meaning.replaceChildren(...withWholeArrows(meaning ?? ""));
    card.body.replaceChildren(
      ...problems.map((problem) => this.#problem(problem)),
      ...parts.map((part) => this.#part(part)),
      ...(program ? [element("pre", { tabIndex: 0 }, program)] : []),
    );
    card.body.querySelectorAll("details").forEach((details, at) => (details.open = wasOpen[at]));
    this.#showGlance();
  }

  markChosen(number) {
    this.#cards.forEach((card, at) => (card.choice.ariaPressed = String(at === number)));
    this.#chosen = number;
    this.#showGlance();
  }

  /** A phone has no room for the cards beside the sliders, so one answer is repeated there. */
  #showGlance() {
    const card = this.#cards[this.#chosen] ?? this.#cards.at(-1);
    const failure = this.#error?.message ?? card?.body.querySelector(".error p")?.textContent;
    const answer = failure
      ? element("span", { className: "failure" }, prose(failure))
      : card?.value.parentElement.cloneNode(true);
    byId("glance").dataset.state = card?.element.dataset.state;
    byId("glance").replaceChildren(element("code", {}, card?.text), answer ?? "");
  }

  #card({ text, typed }) {
    const value = element("span", { className: "value" });
    const meaning = element("span", { className: "meaning" });
    const choice = element(
      "button",
      { className: "choice", title: "Mark this answer in the picture", ariaPressed: "false" },
      element("code", { className: "query" }, text),
      element("span", { className: "answer" }, value, meaning),
    );
    choice.onclick = () => this.#actions.choose(text);
    const title = `Remove ${text}`;
    const remove = element("button", { className: "icon remove", title, ariaLabel: title });
    remove.onclick = () => this.#actions.forget(typed);
    const body = element("div", { className: "evidence" });
    const heading = element("header", {}, choice, typed !== null && remove);
    const card = element("article", { className: "card" }, heading, body);
    return { text, typed, choice, value, meaning, body, element: card };
  }

  #part(part) {
    if (part.header) return this.#table(part);
    if (!part.faults) return element("p", {}, part.line);
    const paragraph = (line) => element("p", {}, prose(line));
    const faults = part.faults.map((lines) => element("li", {}, lines.map(paragraph)));
    const more = part.more > 0 && paragraph(`… and ${part.more.toLocaleString("en")} more`);
    return element("div", {}, element("ol", {}, faults), more);
  }

  #table({ header, align, rows, more, folded }) {
    const className = (column) => (align[column] === ">" ? "right" : "");
    const cell = (text, column) =>
      element("td", { className: className(column) }, this.#cellContent(header[column], text));
    const titles = header.map((text, at) => element("th", { className: className(at) }, text));
    const table = element(
      "div",
      { className: "scrolls" },
      element(
        "table",
        { className: header.length > COLUMNS_ON_A_PHONE ? "wide" : "" },
        element("thead", {}, element("tr", {}, titles)),
        element("tbody", {}, ...rows.map((row) => element("tr", {}, row.map(cell)))),
      ),
      more > 0 && element("p", {}, `… and ${more.toLocaleString("en")} more rows`),
    );
    if (!folded) return table;
    const count = rows.length + more;
    const summary = `${header[0]}: ${count.toLocaleString("en")} ${count === 1 ? "row" : "rows"}`;
    return element("details", {}, element("summary", {}, summary), table);
  }

  #cellContent(column, text) {
    if (column !== "line") return withWholeArrows(text);
    if (!/^\d+$/.test(text)) {
      // A line of another file. The whole path would take the room of the other columns.
      const [, file = text, line] = text.match(PATH_AND_LINE) ?? [];
      return element("span", { className: "place", title: text }, file, element("wbr"), line);
    }
    const link = element("button", { className: "link", ariaLabel: `Go to line ${text}` }, text);
    link.onclick = () => this.#actions.selectLine(Number(text));
    return link;
  }

  #problem({ severity = "error", code, message, hint, file, line, column, range }) {
    const place = range && element("button", { className: "link" }, `${file}:${line}:${column}`);
    if (place) place.onclick = () => this.#actions.select(range);
    const label = element("strong", {}, code ? `${severity}[${code}]` : severity);
    return element(
      "div",
      { className: `problem ${severity}` },
      element("header", {}, label, place || file),
      element("p", {}, prose(message)),
      hint && element("p", { className: "hint" }, prose(hint)),
    );
  }
}
