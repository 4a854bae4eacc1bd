// A sheet: the prompt, or one lesson. It has its own session, its log, and an editor with the buttons for what is due.

import { button, type Child, element, fill, hasKeyboard, link } from "./dom";
import { type Client, Editor } from "./editor";
import type { Checkpoint } from "./engine";
import { bytesOf, choose, download, FILE_BYTES, quoted } from "./files";
import { type Actions, Log } from "./log";
import type { Answers, Catalogue, Failure, Item, Request, Script, Step } from "./protocol";
import { type Watcher, WorkRecord } from "./record";
import { Status } from "./status";
import { noWork, recall, recordProgress, remember, Shelf, type Work } from "./storage";
import type { Syntax } from "./syntax";

/** The commands of the README's example. */
declare const EXAMPLE: string;

/** Files of one request that download by themselves. Any others wait for a click. */
const DOWNLOADS = 5;

export interface Context {
  module: WebAssembly.Module;
  database: IDBDatabase | undefined;
  catalogue: Catalogue;
  syntax: Syntax;
}

type Role = Extract<Request, { do: "run" }>["role"];

export class Sheet implements Actions, Client, Watcher {
  readonly dom = element("div", "sheet");
  /** Room above the editor, for the script of a link. */
  readonly offer = element("div");
  readonly editor: Editor;
  readonly status = new Status(() => this.record.engine);
  record!: WorkRecord;
  isBusy = false;
  private log!: Log;
  private readonly key: string;
  private readonly shelf: Shelf;
  private readonly buttons = element("div", "buttons");
  private readonly warning = Object.assign(element("p", "warning"), { role: "alert" });
  private readonly composer: HTMLElement;

  /** With no lesson, it is the prompt. */
  constructor(
    private readonly context: Context,
    private readonly lesson?: string,
  ) {
    this.key = lesson ? `lesson/${lesson}` : "prompt";
    this.shelf = new Shelf(context.database, this.key);
    this.editor = new Editor(context.syntax, this);
    const { dom, usage } = this.editor;
    this.composer = element("div", "composer", this.offer, dom, usage, this.buttons, this.warning);
  }

  /** Takes up the stored work, if this tab does not have it. */
  async refresh(): Promise<void> {
    if (this.isBusy || (this.record && !this.shelf.isOutdated)) return;
    this.isBusy = true;
    const { work, checkpoint } = await this.shelf.read();
    this.isBusy = false;
    await this.adopt(work, checkpoint, recall(`draft/${this.key}`));
  }

  async clear(): Promise<void> {
    const question = this.lesson ? "Start this lesson again? Your answers go." : "Clear the prompt and its variables?";
    if (!confirm(question)) return;
    this.shelf.writeCheckpoint(null);
    await this.adopt(noWork(), undefined, null);
    this.record.store();
    this.focus();
  }

  private async adopt(work: Work, checkpoint: Checkpoint | undefined, draft: string | null): Promise<void> {
    this.record?.close();
    this.record = new WorkRecord(this.context.module, this.shelf, work, checkpoint, this);
    this.isBusy = false;
    this.redraw();
    if (this.lesson && !this.log.lesson) await this.record.perform(this.request(`learn(${quoted(this.lesson)})`));
    this.editor.text = draft || (this.lesson || work.items.length > 0 ? this.offered() : EXAMPLE);
    this.settle();
  }

  private redraw(): void {
    this.log = new Log(this.context.syntax, this);
    for (const item of this.record.work.items) this.log.add(item);
    fill(this.dom, this.log.dom, this.status.dom);
    this.log.column.append(this.composer);
  }

  /** Brings the editor, its buttons and the progress in line with the log. */
  private settle(): void {
    const { step, lesson, isFinished, column } = this.log;
    if (column.lastChild !== this.composer) column.append(this.composer);
    this.dom.classList.toggle("wide", lesson !== undefined);
    this.dom.ariaBusy = String(this.isBusy);
    this.editor.placeholder = step?.exercise ? "Your answer" : "A statement, or ?word for help";
    fill(this.buttons, ...this.buttonsFor(step));
    const isOwnLesson = lesson && lesson === this.record.work.items.find((item) => item.kind === "lesson");
    if (this.lesson && isOwnLesson && (step || isFinished)) {
      recordProgress(this.lesson, { done: step ? step.number - 1 : lesson.steps, steps: lesson.steps, isFinished });
    }
  }

  private buttonsFor(step: Step | undefined): Child[] {
    const run = button(step?.exercise ? "Check" : "Run", () => this.submit(), "primary", "Enter");
    if (!step) return [run, element("span", "keys", "Enter runs · Shift+Enter new line · ↑ history · Tab completes")];
    const { exercise } = step;
    const hintsLeft = exercise && exercise.hints.length > this.log.hintsShown;
    return [
      run,
      hintsLeft && button(this.log.hintsShown ? "Another hint" : "Hint", () => this.hint()),
      !exercise && button("Explain", () => this.hint(), "", "Describe the builtins of this step"),
      button(exercise ? "Show a solution" : "Skip", () => this.skip()),
      (!exercise || exercise.start) && button("Reset", () => this.reuse(this.original(step)), "", "Undo your edits"),
      !this.lesson && button("Leave", () => this.command(":prompt"), "", "Return to the prompt"),
    ];
  }

  private original({ exercise, command }: Step): string {
    return exercise ? (exercise.start ?? "") : command;
  }

  /** What the editor starts with. */
  private offered(): string {
    const { step } = this.log;
    return step ? (this.record.work.edits[step.index] ?? this.original(step)) : "";
  }

  private request(code: string, role?: Role, script?: Script): Request {
    const probe = element("pre", "probe", "0".repeat(10));
    this.composer.append(probe);
    const columns = Math.floor((10 * this.composer.clientWidth) / probe.offsetWidth) - 3;
    probe.remove();
    return { do: "run", code, width: columns >= 20 ? columns : 78, role, script };
  }

  /** Does some work unless other work is running, and then shows where to go on. */
  private async act(work: () => Promise<void>): Promise<void> {
    if (this.isBusy) return;
    if (this.shelf.isOutdated) return this.refresh();
    const { record, log } = this;
    const before = log.exchange;
    this.isBusy = true;
    this.dom.ariaBusy = "true";
    try {
      await work();
    } finally {
      if (record === this.record) this.isBusy = false;
    }
    if (record !== this.record) return;
    this.settle();
    this.status.update();
    this.focus();
    this.reveal(this.log === log && log.exchange !== before ? log.exchange : undefined);
  }

  /** Runs code as the user's input. Gives whether it needs mending. */
  private async run(code: string, role?: Role): Promise<boolean> {
    this.record.add({ kind: "input", text: code });
    const items = await this.record.perform(this.request(code, role));
    const files = new Map(items.flatMap((item) => (item.kind === "file" ? [[item.name, item.text] as const] : [])));
    for (const [name, text] of [...files].slice(0, DOWNLOADS)) download(name, text);
    const missing = items.find((item) => item.kind === "error")?.missing;
    if (missing && navigator.userActivation?.isActive) this.supply(missing);
    return items.some((item) => item.kind === "error" || (item.kind === "verdict" && !item.isRight));
  }

  /** Does work after which another step may be due. */
  private advance(work: () => Promise<unknown>): Promise<void> {
    return this.act(async () => {
      const { step } = this.log;
      await work();
      if (this.log.step !== step && (step || !this.editor.text)) this.editor.text = this.offered();
    });
  }

  submit(): void {
    const typed = this.editor.text.trimEnd();
    // As at a terminal, a question or a command may be typed straight after the text that was offered.
    const offered = this.offered();
    const rest = typed.startsWith(offered) ? typed.slice(offered.length).trim() : "";
    const code = /^[?:]/.test(rest) ? rest : typed;
    if (!code.trim() || this.isBusy) return;
    if (code.trim().startsWith(":")) {
      this.editor.text = offered;
      this.command(code.trim());
      return;
    }
    void this.advance(async () => {
      const { step } = this.log;
      this.editor.text = "";
      const needsMending = await this.run(code);
      if (step && this.log.step === step && !this.editor.text) this.editor.text = needsMending ? code : offered;
    });
  }

  /** The commands of the terminal, which the lessons may mention. */
  private command(words: string): void {
    const { step, lesson } = this.log;
    const part = lesson?.parts[Number(words.match(/^:part\s*(\d+)$/)?.[1]) - 1];
    const earlier = this.steps().filter((other) => other !== step);
    if (step && words === ":hint") this.hint();
    else if (step && words === ":skip") this.skip();
    else if (step && [":prompt", ":quit"].includes(words))
      void this.advance(() => this.record.perform({ do: "leave" }));
    else if (lesson && [":back", ":resume"].includes(words)) this.goTo(earlier.at(-1)?.index ?? step?.index ?? 0);
    else if (part) this.goTo(part.index);
    else if (words === ":next" && this.nextLesson()) location.hash = `lesson=${this.nextLesson()?.name}`;
    else if ([":next", ":lessons"].includes(words)) location.hash = "course";
    else {
      const text = "The commands are `:lessons`, and in a lesson `:hint`, `:skip`, `:back`, `:part 2` and `:next`.";
      void this.act(async () => {
        this.record.add({ kind: "input", text: words });
        this.record.add({ kind: "note", text: `${text} \`?\` lists the builtins.` });
      });
    }
  }

  private hint(): void {
    const { step, hintsShown } = this.log;
    if (!step) return;
    void this.act(async () => {
      if (step.exercise) {
        this.record.add({ kind: "hint", text: step.exercise.hints[hintsShown] ?? "There is no further hint." });
      } else {
        this.record.add({ kind: "help", text: await this.record.engine.ask("summaries", step.command) });
      }
      this.record.store();
    });
  }

  private skip(): void {
    const { step } = this.log;
    void this.advance(() =>
      step?.exercise ? this.run(step.command, "solution") : this.record.perform({ do: "skip" }),
    );
  }

  /** Those of the latest walkthrough so far. */
  private steps(): Step[] {
    const { items } = this.record.work;
    return items.slice(items.findLastIndex((item) => item.kind === "lesson")).filter((item) => item.kind === "step");
  }

  /** Goes back to the first step from this index on, or runs those before it. */
  goTo(index: number): void {
    void this.advance(async () => {
      const target = this.steps().find((step) => step.index >= index);
      if (target) return this.goBack(target);
      for (let { step } = this.log; step && step.index < index; step = this.log.step) {
        if (await this.run(step.command, "solution")) break;
      }
    });
  }

  /** What the user typed for the steps that are undone is offered when they come again. */
  private async goBack(target: Step): Promise<void> {
    const { items, edits } = this.record.work;
    const start = items.indexOf(target);
    const end = items.findIndex((item, position) => position > start && item.kind === "end");
    const hasLaterWork = end >= 0 && items.slice(end).some((item) => item.kind === "input");
    if (hasLaterWork && !confirm("This also undoes what you ran after the walkthrough. Go back?")) return;
    if (this.log.step && this.editor.text) edits[this.log.step.index] = this.editor.text;
    let [step, input]: [Step?, string?] = [];
    for (const item of items.splice(start)) {
      if (item.kind === "input") input = item.text;
      if (item.kind !== "step" && !(item.kind === "end" && item.isFinished)) continue;
      if (step && input) edits[step.index] = input;
      [step, input] = [item.kind === "step" ? item : undefined, undefined];
    }
    this.redraw();
    this.editor.text = "";
    await this.record.perform({ do: "back", index: target.index });
  }

  runAside(code: string): void {
    void this.advance(() => this.run(code, "aside"));
  }

  stepThrough(script: Script): void {
    void this.advance(() => this.record.perform(this.request("", "aside", script)));
  }

  reuse(code: string): void {
    this.editor.text = code;
    this.editor.focus();
    this.composer.scrollIntoView({ block: "nearest" });
  }

  /** Keeps copies of files for `load` and `read`. For one that a program missed, that program then goes on. */
  open(files: File[], missing?: Failure["missing"]): void {
    void this.advance(async () => {
      for (const file of files) {
        const name = missing?.name ?? file.name;
        const bytes = file.size > FILE_BYTES ? undefined : await bytesOf(file).catch(() => undefined);
        if (bytes === undefined) {
          const help = `it must be a file of at most ${FILE_BYTES} bytes`;
          return this.record.add({ kind: "error", text: `cannot read ${file.name}`, help });
        }
        await this.record.perform({ do: "open", name, bytes });
        if (missing) await this.run(missing.rest, "aside");
        else this.record.add({ kind: "opened", text: name });
      }
    });
  }

  supply(missing: NonNullable<Failure["missing"]>): void {
    void choose(false).then((files) => this.open(files, missing));
  }

  private nextLesson(): Catalogue["lessons"][number] | undefined {
    const { lessons } = this.context.catalogue;
    return this.lesson ? lessons[lessons.findIndex(({ name }) => name === this.lesson) + 1] : undefined;
  }

  onward(): HTMLElement | undefined {
    const next = this.nextLesson();
    return next && link(`#lesson=${next.name}`, "button primary", `Next lesson: ${next.title}`);
  }

  focus(): void {
    if (hasKeyboard() && this.dom.isConnected) this.editor.focus();
  }

  /** Scrolls to the editor, but not past the start of what has just been shown. */
  reveal(shown?: HTMLElement): void {
    if (!this.dom.isConnected) return;
    const last = this.log.step ? this.composer.closest(".step") : this.composer;
    const first = shown?.children[1] ?? shown ?? last;
    if (!first || !last) return;
    const margin = Number.parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop);
    const below = last.getBoundingClientRect().bottom + 24 - (visualViewport?.height ?? innerHeight);
    scrollBy(0, Math.min(Math.max(below, 0), first.getBoundingClientRect().top - margin));
  }

  async ask<Name extends keyof Answers>(question: Name, text: string): Promise<Answers[Name] | undefined> {
    return this.isBusy ? undefined : this.record.engine.ask(question, text).catch(() => undefined);
  }

  history(): string[] {
    return this.record.history();
  }

  changed(text: string): void {
    remember(`draft/${this.key}`, text || null);
  }

  added(item: Item): void {
    if (item.kind === "lesson") this.record.work.edits = {};
    this.log.add(item);
  }

  stored(failure: string | undefined): void {
    this.warning.textContent = failure ? `A reload will lose this work, as ${failure}. Save keeps it in a file.` : "";
  }
}
