// Shows the items of a sheet in order. A step of a walkthrough is a row, with its prose beside what was run for it.

import { button, element, title } from "./dom";
import { download, quoted } from "./files";
import { helpPage, paragraphs, sentences } from "./prose";
import type { Failure, Item, Lesson, Step } from "./protocol";
import { failure, picture, value } from "./results";
import type { Syntax } from "./syntax";

export interface Actions {
  /** Puts the text in the editor. */
  reuse(code: string): void;
  runAside(code: string): void;
  goTo(index: number): void;
  supply(missing: NonNullable<Failure["missing"]>): void;
  /** What follows the end of a walkthrough. */
  onward(): HTMLElement | undefined;
}

export class Log {
  readonly dom = Object.assign(element("div", "log"), { role: "log" });
  /** The latest walkthrough, and its step that waits to be taken. */
  lesson: Lesson | undefined;
  step: Step | undefined;
  isFinished = false;
  hintsShown = 0;
  /** Where the next input goes. */
  column: HTMLElement = this.dom;
  /** The latest input with what it showed. */
  exchange: HTMLElement | undefined;
  private isExchangeOpen = false;

  constructor(
    private readonly syntax: Syntax,
    private readonly actions: Actions,
  ) {}

  /** The editor, if it is in the column, stays last. */
  private append(node: HTMLElement): void {
    this.column.insertBefore(node, this.column.querySelector(":scope > .composer"));
  }

  private show(node: HTMLElement): void {
    if (this.isExchangeOpen) this.exchange?.append(node);
    else this.append(node);
  }

  /** Adds something that spans the page, and so closes the row of a step. */
  private addRow(node: HTMLElement): void {
    if (this.step) this.column.append(this.backButton(this.step));
    [this.column, this.step, this.isExchangeOpen] = [this.dom, undefined, false];
    this.append(node);
  }

  private backButton({ index, number }: Step): HTMLElement {
    const made = button("Edit this step", () => this.actions.goTo(index), "aside back");
    return Object.assign(made, { ariaLabel: `Edit step ${number}` });
  }

  add(item: Item): void {
    switch (item.kind) {
      case "input": {
        const reuse = !this.step && button("Edit", () => this.actions.reuse(item.text), "aside");
        this.exchange = element("div", "exchange", element("div", "input", this.syntax.coloured(item.text), reuse));
        this.isExchangeOpen = true;
        this.append(this.exchange);
        break;
      }
      case "lesson":
        this.beginLesson(item);
        break;
      case "step":
        this.beginStep(item);
        break;
      case "prose":
        this.addRow(element("div", "prose closing", ...paragraphs(item.prose)));
        break;
      case "end": {
        const words = item.isFinished ? "That is the end." : "You have left the walkthrough.";
        const onward = item.isFinished && this.actions.onward();
        this.addRow(element("div", "end", element("p", "", `${words} Its variables are yours below.`), onward));
        this.isFinished = item.isFinished;
        break;
      }
      case "hint":
        this.hintsShown++;
        this.isExchangeOpen = false;
        this.append(element("p", "hint", element("strong", "", "Hint. "), ...sentences(item.text)));
        break;
      case "opened":
        this.isExchangeOpen = false;
        this.append(this.opened(item.text));
        break;
      default:
        this.show(this.output(item));
    }
  }

  private output(item: Item): HTMLElement {
    switch (item.kind) {
      case "value":
        return value(item);
      case "picture":
        return picture(item.svg, item.text);
      case "help":
        return helpPage(item.text);
      case "note":
        return element("p", "note", ...sentences(item.text));
      case "file": {
        const save = (): void => download(item.name, item.text);
        return element("p", "file", button(`Download ${item.name}`, save));
      }
      case "error": {
        const [box, { missing }] = [failure(item), item];
        if (missing) box.append(button(`Choose ${missing.name}…`, () => this.actions.supply(missing)));
        return box;
      }
      case "verdict":
        return element(
          "div",
          item.isRight ? "verdict right" : "verdict wrong",
          element(
            "p",
            "",
            element("strong", "", item.isRight ? "Right. " : "Not that. "),
            ...sentences(item.text ?? ""),
          ),
          item.solution && this.syntax.coloured(item.solution),
        );
      case "why":
        return element("div", "why", ...paragraphs(item.prose));
      default:
        return element("pre", "text", "text" in item ? item.text || " " : "");
    }
  }

  private opened(name: string): HTMLElement {
    const use = (label: string, builtin: string): HTMLElement =>
      button(label, () => this.actions.runAside(`${builtin}(${quoted(name)})`));
    const buttons = /\.iso$/i.test(name) ? [use("Run it", "load"), use("Step through it", "learn")] : [];
    const words = sentences(" is open, for `load` and `read`.");
    return element("div", "opened", element("p", "", element("code", "", name), ...words), ...buttons);
  }

  private beginLesson(lesson: Lesson): void {
    const parts = lesson.parts.map((part, index) =>
      button(`Part ${index + 1}: ${part.title}`, () => this.actions.goTo(part.index), "part"),
    );
    const contents = parts.length > 1 && element("div", "parts", ...parts);
    this.addRow(element("div", "lesson"));
    // Only the latest walkthrough can be gone back into.
    for (const stale of this.dom.querySelectorAll(".back, .parts")) stale.remove();
    [...this.dom.querySelectorAll(".lesson")].at(-1)?.append(title(lesson.title), contents || "");
    [this.lesson, this.isFinished] = [lesson, false];
  }

  private beginStep(step: Step): void {
    const label = `${step.exercise ? "Exercise · " : ""}Step ${step.number} of ${this.lesson?.steps}`;
    const work = element("div", "work", element("div", "label", label));
    const prose = element("div", "prose", ...paragraphs(step.prose));
    this.addRow(element("section", step.exercise ? "step exercise" : "step", prose, work));
    [this.column, this.step, this.hintsShown] = [work, step, 0];
  }
}
