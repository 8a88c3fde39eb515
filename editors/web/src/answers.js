// The problems of a document, and a card for each of its questions.

import { byId, element, prose } from "./dom.js";

const ROWS_UNFOLDED = 6;

export class Answers {
  #cards = [];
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
  }

  /** The questions that are still waiting will get no answer. */
  abandon(reason) {
    for (const card of this.#cards.filter((card) => card.element.dataset.state === "waiting")) {
      card.element.dataset.state = "abandoned";
      card.value.textContent = reason;
      card.body.replaceChildren();
    }
  }

  showAnswer(number, { value, parts = [], program, problems = [] }) {
    const card = this.#cards[number];
    const wasOpen = [...card.body.querySelectorAll("details")].map(({ open }) => open);
    card.element.dataset.state = problems.length ? "failed" : "answered";
    card.value.textContent = value ?? "";
    card.body.replaceChildren(
      ...problems.map((problem) => this.#problem(problem)),
      ...parts.map((part) => (part.header ? this.#table(part) : element("p", {}, part.line))),
      ...(program ? [element("pre", { tabIndex: 0 }, program)] : []),
    );
    card.body.querySelectorAll("details").forEach((details, at) => (details.open = wasOpen[at]));
  }

  markChosen(number) {
    this.#cards.forEach((card, at) => (card.choice.ariaPressed = String(at === number)));
  }

  #card({ text, typed }) {
    const value = element("span", { className: "value" });
    const choice = element(
      "button",
      { className: "choice", title: "Mark this answer in the picture", ariaPressed: "false" },
      element("code", { className: "query" }, text),
      value,
    );
    choice.onclick = () => this.#actions.choose(text);
    const title = `Remove ${text}`;
    const remove = element("button", { className: "icon remove", title, ariaLabel: title });
    remove.onclick = () => this.#actions.forget(typed);
    const body = element("div", { className: "evidence" });
    const heading = element("header", {}, choice, typed !== null && remove);
    const card = element("article", { className: "card" }, heading, body);
    return { text, typed, choice, value, body, element: card };
  }

  #table({ header, align, rows, more, optional }) {
    const className = (column) => (align[column] === ">" ? "right" : "");
    const cell = (text, column) =>
      element("td", { className: className(column) }, this.#cellContent(header[column], text));
    const titles = header.map((text, at) => element("th", { className: className(at) }, text));
    const table = element(
      "div",
      { className: "scrolls" },
      element(
        "table",
        {},
        element("thead", {}, element("tr", {}, titles)),
        element("tbody", {}, ...rows.map((row) => element("tr", {}, row.map(cell)))),
      ),
      more > 0 && element("p", {}, `… and ${more.toLocaleString("en")} more rows`),
    );
    if (!optional && rows.length <= ROWS_UNFOLDED) return table;
    const count = rows.length + more;
    const summary = `${header[0]}: ${count.toLocaleString("en")} ${count === 1 ? "row" : "rows"}`;
    return element("details", {}, element("summary", {}, summary), table);
  }

  #cellContent(column, text) {
    if (column !== "line" || !/^\d+$/.test(text)) return text;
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
