// A sheet: the prompt, or one lesson. It has its own session, its log, and an editor with the buttons for what is due.

import { element, fill, hasKeyboard } from "./dom";
import { type Client, Editor } from "./editor";
import type { Checkpoint } from "./engine";
import { bytesOf, choose, download, FILE_BYTES, quoted } from "./files";
import { type Actions, Log } from "./log";
import type { Answers, Catalogue, Failure, Item, Request, Script } from "./protocol";
import { type Watcher, WorkRecord } from "./record";
import { Status } from "./status";
import { Stepper } from "./stepper";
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
  private readonly status = new Status(() => this.record.engine);
  record!: WorkRecord;
  isBusy = false;
  log!: Log;
  /** Where the page was last scrolled to for running work. If it is elsewhere, the user has taken over. */
  private followedTo = 0;
  private readonly stepper: Stepper;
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
    this.stepper = new Stepper(this, context.catalogue, lesson);
    this.editor = new Editor(context.syntax, this);
    const { dom, usage } = this.editor;
    this.composer = element("div", "composer", this.offer, dom, usage, this.buttons, this.warning);
  }

  /** Takes up the stored work, if this tab does not have it. */
  async refresh(): Promise<void> {
    if (this.isBusy || (this.record && !this.shelf.isOutdated)) return;
    this.isBusy = true;
    const { work, checkpoint } = await this.shelf.read();
    await this.adopt(work, checkpoint, recall(`draft/${this.key}`));
  }

  async clear(): Promise<void> {
    const question = this.lesson ? "Start this lesson again? Your answers go." : "Clear the prompt and its variables?";
    if (!confirm(question)) return;
    this.shelf.writeCheckpoint(null);
    await this.adopt(noWork(), undefined, null);
    void this.record.store();
    this.focus();
  }

  private async adopt(work: Work, checkpoint: Checkpoint | undefined, draft: string | null): Promise<void> {
    this.record?.close();
    this.record = new WorkRecord(this.context.module, this.shelf, work, checkpoint, this);
    this.isBusy = true;
    this.dom.ariaBusy = "true";
    this.redraw();
    if (this.lesson && !this.log.lesson)
      await this.record.perform({ do: "run", code: `learn(${quoted(this.lesson)})` });
    this.isBusy = false;
    this.editor.text = draft || (this.lesson || work.items.length > 0 ? this.stepper.offered() : EXAMPLE);
    this.settle();
  }

  redraw(): void {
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
    fill(this.buttons, ...this.stepper.buttons());
    const isOwnLesson = lesson && lesson === this.record.work.items.find((item) => item.kind === "lesson");
    if (this.lesson && isOwnLesson && (step || isFinished)) {
      recordProgress(this.lesson, { done: step ? step.number - 1 : lesson.steps, steps: lesson.steps, isFinished });
    }
  }

  /** Does some work unless other work is running, and then shows where to go on. */
  async act(work: () => Promise<unknown>): Promise<void> {
    if (this.isBusy) return;
    if (this.shelf.isOutdated) return this.refresh();
    const { record, log } = this;
    const { exchange: before, step } = log;
    this.isBusy = true;
    this.dom.ariaBusy = "true";
    this.followedTo = scrollY;
    try {
      await work();
      await record.flush();
    } finally {
      if (record === this.record) this.isBusy = false;
    }
    if (record !== this.record) return;
    if (this.log.step !== step) this.stepper.offerAfter(step);
    this.settle();
    this.status.update();
    this.focus();
    this.reveal(this.log === log && log.exchange !== before ? log.exchange : undefined);
  }

  /** Runs code as the user's input. Gives whether it needs mending. */
  async run(code: string, role?: Role): Promise<boolean> {
    this.record.add({ kind: "input", text: code });
    const items = await this.record.perform({ do: "run", code, role });
    const files = new Map(items.flatMap((item) => (item.kind === "file" ? [[item.name, item.text] as const] : [])));
    for (const [name, text] of [...files].slice(0, DOWNLOADS)) download(name, text);
    const missing = items.find((item) => item.kind === "error")?.missing;
    if (missing && navigator.userActivation?.isActive) this.supply(missing);
    return items.some((item) => item.kind === "error" || (item.kind === "verdict" && !item.isRight));
  }

  submit(): void {
    const typed = this.editor.text.trimEnd();
    // As at a terminal, a question or a command may be typed straight after the text that was offered.
    const offered = this.stepper.offered();
    const rest = typed.startsWith(offered) ? typed.slice(offered.length).trim() : "";
    const code = /^[?:]/.test(rest) ? rest : typed;
    if (!code.trim()) return;
    if (this.isBusy) {
      this.editor.usage.textContent = "Wait for the running statement, or stop it.";
    } else if (code.trim().startsWith(":")) {
      this.editor.text = offered;
      this.stepper.command(code.trim());
    } else {
      void this.act(() => this.runTyped(code, offered));
    }
  }

  /** If the step is still due afterwards, the editor gets it back, or else the code that needs mending. */
  private async runTyped(code: string, offered: string): Promise<void> {
    const { step } = this.log;
    this.editor.text = "";
    const needsMending = await this.run(code);
    if (!step || this.log.step !== step) return;
    if (!this.editor.text) this.editor.text = needsMending ? code : offered;
    if (!needsMending && !step.exercise && !code.startsWith("?")) {
      this.record.add({ kind: "note", text: "That was an experiment. The step itself is still to run." });
    }
  }

  goTo(index: number): void {
    this.stepper.goTo(index);
  }

  onward(): HTMLElement | undefined {
    return this.stepper.onward();
  }

  runAside(code: string): void {
    void this.act(() => this.run(code, "aside"));
  }

  stepThrough(script: Script): void {
    void this.act(() => this.record.perform({ do: "run", code: "", role: "aside", script }));
  }

  reuse(code: string): void {
    this.editor.text = code;
    this.editor.focus();
    this.composer.scrollIntoView({ block: "nearest" });
  }

  /** Keeps copies of files for `load` and `read`. For one that a program missed, that program then goes on. */
  open(files: File[], missing?: Failure["missing"]): void {
    void this.act(async () => {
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

  focus(): void {
    if (hasKeyboard() && this.dom.isConnected) this.editor.focus();
  }

  /** Keeps the bar up to date, and the output that comes in view. */
  tick(): void {
    this.status.update();
    if (!this.isBusy || this.status.dom.hidden || Math.abs(scrollY - this.followedTo) > 100) return;
    this.composer.scrollIntoView({ block: "nearest" });
    this.followedTo = scrollY;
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
