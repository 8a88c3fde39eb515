// From a document to everything that the page shows about it.
//
// Three workers share the work, so that a long query never holds up the editor: the checker colours
// and underlines, the solver answers, and Graphviz lays out the picture.

import { base64 } from "./address.js";
import { Background } from "./background.js";
import { byId, notify } from "./dom.js";

const worker = (name) => new Background(new URL(`${name}.worker.js`, import.meta.url));

export class Workbench {
  #checker = worker("python");
  #solver = worker("python");
  #graphviz = worker("graphviz");
  #panes;
  #onKind;
  #document;
  #questions = null; // Those of the document that the solver holds, or null if it holds another.
  #loadedBy; // The generation of that solver.
  #replies = [];
  #chosen = null; // The text of the question that is marked in the picture.
  #jobs = 0;
  #outcome = "";

  /**
   * The panes are the `editor`, the `parameters`, the `answers` and the `picture`. After each check
   * `onKind` is told what the document is: "ptg", "model" or "flat".
   */
  constructor(panes, onKind) {
    this.#panes = panes;
    this.#onKind = onKind;
    this.#solver.onProgress = ({ task, share }) => {
      byId("status").textContent = share === null ? task : `${task}: ${Math.floor(100 * share)}%`;
    };
  }

  get isBusy() {
    return this.#jobs > 0;
  }

  /** Forget all about the last document. */
  clear() {
    this.#chosen = null;
    this.#graphviz.stop();
    for (const pane of ["parameters", "answers", "picture"]) this.#panes[pane].clear();
  }

  update(document) {
    this.#document = document;
    this.#questions = null;
    this.#panes.answers.outdate();
    this.#panes.picture.outdate();
    this.#check();
    this.#solve();
  }

  choose(text) {
    this.#chosen = text;
    if (this.#questions) this.#panes.answers.markChosen(this.#chosenNumber());
    this.redraw();
  }

  redraw() {
    this.#panes.picture.outdate();
    this.#solve();
  }

  stop() {
    // The checker too can be the slow one, since it writes out the program's loops.
    for (const background of [this.#checker, this.#solver, this.#graphviz]) background.stop();
    this.#questions = null;
    this.#outcome = "Stopped";
    this.#panes.answers.abandon("stopped");
    if (this.#panes.picture.isEmpty) this.#panes.picture.explain({ message: "Stopped." });
  }

  /** The reply with a file's `text`, or with the `problems` that prevent one. */
  async decode(file) {
    return this.#askChecker({ method: "decode", name: file.name, data: await base64(file) });
  }

  format() {
    const { name, text } = this.#document;
    return this.#askChecker({ method: "format", name, text });
  }

  /** The `word` that ends the text `before` the cursor, and the `suggestions` for it. */
  complete(before) {
    return this.#askChecker({ method: "complete", document: this.#document, before });
  }

  /** The reply is empty if an edit came in between. */
  async #askChecker(request) {
    let reply = {};
    if (await this.#checker.run(async (ask) => (reply = await ask(request)))) this.#check();
    return reply;
  }

  #check() {
    const { editor, parameters } = this.#panes;
    const job = async (ask) => {
      const reply = await ask({ method: "check", document: this.#document });
      editor.annotate(reply.highlights ?? [], reply.problems);
      parameters.show(reply.parameters, new Map(Object.entries(this.#document.settings)));
      this.#onKind(reply.kind);
    };
    this.#whileBusy(this.#checker, job).catch((error) => notify(error.message));
  }

  async #solve() {
    this.#outcome = "";
    try {
      await this.#whileBusy(this.#solver, (ask) => this.#answerAll(ask));
    } catch ({ message }) {
      this.#questions = null;
      this.#panes.answers.abandon("no answer");
      this.#panes.answers.showProblems([{ message, hint: "press Run to try again" }]);
    }
  }

  /** Goes on from the answers that it has, so choosing another one computes nothing twice. */
  async #answerAll(ask) {
    const { answers, picture } = this.#panes;
    // A solver that has been replaced holds no document, and so can go on from nothing.
    if (this.#solver.generation !== this.#loadedBy) this.#questions = null;
    if (!this.#questions && !(await this.#load(ask))) return;
    const answer = async (number) => {
      if (this.#replies[number]) return this.#replies[number];
      byId("status").textContent = "Answering…";
      this.#replies[number] = await ask({ method: "answer", number });
      answers.showAnswer(number, this.#replies[number]);
      return this.#replies[number];
    };

    // An unmarked picture is better than none while the first answers take their time.
    if (picture.isEmpty && picture.view === "template") await this.#draw(ask, null);
    // Until the user chooses, the first answer that has something to show is the chosen one.
    let chosen = this.#chosenNumber();
    for (let number = 0; chosen === null && number < this.#questions.length; number++) {
      const { marks, plots } = await answer(number);
      if (marks || plots) chosen = number;
    }
    answers.markChosen(chosen);
    picture.allowPlot(chosen !== null && (await answer(chosen)).plots);
    await this.#draw(ask, chosen);
    for (const number of this.#questions.keys()) await answer(number);
  }

  async #load(ask) {
    const { problems, questions } = await ask({ method: "load", document: this.#document });
    this.#panes.answers.showProblems(problems);
    if (!questions) {
      const errors = problems.filter(({ severity }) => severity === "error").length;
      this.#outcome = errors === 1 ? "1 error" : `${errors} errors`;
      return false;
    }
    [this.#questions, this.#replies, this.#loadedBy] = [questions, [], this.#solver.generation];
    this.#panes.answers.showQuestions(questions);
    return true;
  }

  #chosenNumber() {
    const number = this.#questions.findIndex(({ text }) => text === this.#chosen);
    return number < 0 ? null : number;
  }

  async #draw(ask, number) {
    const { picture } = this.#panes;
    const { dot, svg, problems } = await ask({ method: "picture", number, view: picture.view });
    const job = async (layOut) => {
      if (problems) picture.explain(problems[0]);
      else picture.show(svg ?? (await layOut({ dot })).svg);
    };
    this.#whileBusy(this.#graphviz, job).catch((error) => picture.explain(error));
  }

  /** Run a job, with Stop in the place of Run for as long as any job lasts. */
  async #whileBusy(background, job) {
    this.#jobs++;
    document.body.dataset.state = "busy";
    try {
      await background.run(job);
    } finally {
      if (--this.#jobs === 0) {
        document.body.dataset.state = "idle";
        byId("status").textContent = this.#outcome;
      }
    }
  }
}
