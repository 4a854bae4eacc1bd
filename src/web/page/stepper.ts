// The buttons under the editor, and moving through a walkthrough: hints, solutions, parts and going back.

import { button, type Child, element, link } from "./dom";
import type { Catalogue, Item, Step } from "./protocol";
import type { Sheet } from "./sheet";

const original = ({ exercise, command }: Step): string => (exercise ? (exercise.start ?? "") : command);

/** The last input of each step that was done among these items, by the index of the step. */
function inputsOfSteps(items: Item[]): Record<number, string> {
  const inputs: Record<number, string> = {};
  let [step, input]: [Step?, string?] = [];
  for (const item of items) {
    if (item.kind === "input") input = item.text;
    if (item.kind === "step" || (item.kind === "end" && item.isFinished)) {
      if (step && input) inputs[step.index] = input;
      [step, input] = [item.kind === "step" ? item : undefined, undefined];
    }
  }
  return inputs;
}

export class Stepper {
  private readonly next: Catalogue["lessons"][number] | undefined;

  /** With no lesson, the sheet is the prompt. */
  constructor(
    private readonly sheet: Sheet,
    { lessons }: Catalogue,
    private readonly lesson: string | undefined,
  ) {
    this.next = lesson ? lessons[lessons.findIndex(({ name }) => name === lesson) + 1] : undefined;
  }

  /** What the editor starts with. */
  offered(): string {
    const { step } = this.sheet.log;
    return step ? (this.sheet.record.work.edits[step.index] ?? original(step)) : "";
  }

  /** Fills the editor once this step, or the prompt, is no longer due. A draft for the prompt waits for the end. */
  offerAfter(previous: Step | undefined): void {
    const { editor, record, log } = this.sheet;
    if (!previous) record.work.draft = editor.text;
    editor.text = log.step ? this.offered() : (record.work.draft ?? "");
    if (!previous && record.work.draft) record.journalChanged();
  }

  buttons(): Child[] {
    const { step, hintsShown } = this.sheet.log;
    const run = button(step?.exercise ? "Check" : "Run", () => this.sheet.submit(), "primary", "Enter");
    if (!step) return [run, element("span", "keys", "Enter runs · Shift+Enter new line · ↑ history · Tab completes")];
    const { exercise } = step;
    const reset = (): void => {
      delete this.sheet.record.work.edits[step.index];
      this.sheet.reuse(original(step));
    };
    return [
      run,
      exercise &&
        exercise.hints.length > hintsShown &&
        button(hintsShown ? "Another hint" : "Hint", () => this.hint(step)),
      !exercise && button("Explain", () => this.hint(step), "", "Describe the builtins of this step"),
      button(exercise ? "Show a solution" : "Skip", () => this.skip(step)),
      original(step) && button("Reset", reset, "", "Undo your edits"),
      this.mayLeave() && button("Leave", () => this.leave(), "", "Return to the prompt"),
    ];
  }

  /** What follows the end of a walkthrough. */
  onward(): HTMLElement | undefined {
    return this.next && link(`#lesson=${this.next.name}`, "button primary", `Next lesson: ${this.next.title}`);
  }

  /** The commands of the terminal, which the lessons may mention. */
  command(words: string): void {
    const { step, lesson } = this.sheet.log;
    const part = lesson?.parts[Number(words.match(/^:part\s*(\d+)$/)?.[1]) - 1];
    const previous = this.steps().findLast((other) => other !== step) ?? step;
    if (step && words === ":hint") this.hint(step);
    else if (step && words === ":skip") this.skip(step);
    else if (step && [":prompt", ":quit"].includes(words)) this.leave();
    else if (previous && [":back", ":resume"].includes(words) && (words === ":back" || !step))
      this.goTo(previous.index);
    else if (part) this.goTo(part.index);
    else if (words === ":next" && this.next) location.hash = `lesson=${this.next.name}`;
    else if ([":next", ":lessons"].includes(words)) location.hash = "course";
    else {
      const text = "The commands are `:lessons`, and in a lesson `:hint`, `:skip`, `:back`, `:part 2` and `:next`.";
      void this.sheet.act(async () => {
        this.sheet.record.add({ kind: "input", text: words });
        this.sheet.record.add({ kind: "note", text: `${text} \`?\` lists the builtins.` });
      });
    }
  }

  /** Goes back to the first step from this index on, or runs those before it. */
  goTo(index: number): void {
    const { sheet } = this;
    void sheet.act(async () => {
      const target = this.steps().find((step) => step.index >= index);
      if (target) return this.goBack(target);
      while (sheet.log.step && sheet.log.step.index < index) {
        if (await sheet.run(sheet.log.step.command, "solution")) break;
      }
    });
  }

  /** A sheet's own lesson is left through the menu. */
  private mayLeave(): boolean {
    return !this.lesson || this.sheet.record.work.items.filter((item) => item.kind === "lesson").length > 1;
  }

  private leave(): void {
    void this.sheet.act(() => this.sheet.record.perform({ do: "leave" }));
  }

  private hint({ exercise, command }: Step): void {
    const { record, log } = this.sheet;
    void this.sheet.act(async () => {
      if (exercise) record.add({ kind: "hint", text: exercise.hints[log.hintsShown] ?? "There is no further hint." });
      else record.add({ kind: "help", text: await record.engine.ask("summaries", command) });
    });
  }

  private skip({ exercise, command }: Step): void {
    const { sheet } = this;
    void sheet.act(() => (exercise ? sheet.run(command, "solution") : sheet.record.perform({ do: "skip" })));
  }

  /** Those of the latest walkthrough so far. */
  private steps(): Step[] {
    const { items } = this.sheet.record.work;
    return items.slice(items.findLastIndex((item) => item.kind === "lesson")).filter((item) => item.kind === "step");
  }

  /** What the user typed for the steps that are undone is offered when they come again. */
  private async goBack(target: Step): Promise<void> {
    const { record, log, editor } = this.sheet;
    const { items, edits } = record.work;
    const start = items.indexOf(target);
    const undone = items.slice(start);
    const end = undone.findIndex((item) => item.kind === "end");
    const hasLaterWork = end >= 0 && undone.slice(end).some((item) => item.kind === "input");
    if (hasLaterWork && !confirm("This also undoes what you ran after the walkthrough. Go back?")) return;
    const draft = log.step && editor.text ? { [log.step.index]: editor.text } : {};
    const answer = await record.perform({ do: "back", index: target.index });
    if (!answer.some((item) => item.kind === "step")) return;
    Object.assign(edits, inputsOfSteps(undone), draft);
    items.splice(start, undone.length);
    record.journalChanged();
    this.sheet.redraw();
  }
}
