// The editor of a sheet, with its keys, history and completion.

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  closeCompletion,
  completionStatus,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, insertNewlineAndIndent } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentService, indentUnit } from "@codemirror/language";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, placeholder } from "@codemirror/view";
import { element } from "./dom";
import type { Answers } from "./protocol";
import type { Syntax } from "./syntax";

export interface Client {
  /** Undefined while the session is busy. */
  ask<Name extends keyof Answers>(question: Name, text: string): Promise<Answers[Name] | undefined>;
  /** Earlier inputs, the oldest first. */
  history(): string[];
  submit(): void;
  changed(text: string): void;
}

/** A line is indented as the one before it: more after an opening bracket, and less before a closing one. */
const indentation = indentService.of(({ state, unit }, position) => {
  const before = state.sliceDoc(0, position).trimEnd().split("\n").at(-1) ?? "";
  const closes = /^\s*[}\])]/.test(state.sliceDoc(position, state.doc.lineAt(position).to));
  return Math.max(0, before.search(/\S|$/) + unit * (Number(/[{[(]$/.test(before)) - Number(closes)));
});

export class Editor {
  /** The usage of the call that is being typed. */
  readonly usage = element("div", "usage");
  private readonly view: EditorView;
  private readonly prompt = new Compartment();
  /** While the history is browsed: its entries, then the text that was being typed, and the one on show. */
  private browsing: { texts: string[]; at: number } | undefined;

  constructor(
    private readonly syntax: Syntax,
    private readonly client: Client,
  ) {
    this.view = new EditorView({ state: EditorState.create({ extensions: this.extensions() }) });
  }

  get dom(): HTMLElement {
    return this.view.dom;
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(text: string) {
    const insert = this.view.state.toText(text);
    closeCompletion(this.view);
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert },
      selection: { anchor: insert.length },
    });
  }

  set placeholder(text: string) {
    this.view.dispatch({ effects: this.prompt.reconfigure(placeholder(text)) });
  }

  focus(): void {
    this.view.focus();
  }

  private extensions(): Extension {
    const submit = (): boolean => {
      this.client.submit();
      return true;
    };
    return [
      this.syntax.extension,
      this.prompt.of([]),
      history(),
      bracketMatching(),
      highlightSpecialChars(),
      indentation,
      indentOnInput(),
      indentUnit.of("    "),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Code", enterkeyhint: "go" }),
      autocompletion({
        override: [(context) => this.complete(context)],
        selectOnOpen: false,
        icons: false,
        interactionDelay: 0,
      }),
      keymap.of([
        { key: "Enter", run: () => this.enter(), shift: insertNewlineAndIndent },
        { key: "Mod-Enter", run: submit },
        { key: "Tab", run: () => this.acceptCompletion() },
        { key: "ArrowUp", run: () => this.browse(-1) },
        { key: "ArrowDown", run: () => this.browse(1) },
        ...historyKeymap,
        ...defaultKeymap,
      ]),
      EditorView.updateListener.of((update) => {
        if (!update.docChanged && !update.selectionSet) return;
        if (update.docChanged) {
          if (this.browsing?.texts[this.browsing.at] !== this.text) this.browsing = undefined;
          this.client.changed(this.text);
        }
        void this.showUsage();
      }),
    ];
  }

  /** Runs the text if it is complete, unless the cursor is inside several lines. */
  private enter(): boolean {
    const { doc, selection } = this.view.state;
    if (doc.lines > 1 && doc.sliceString(selection.main.head).trim()) return insertNewlineAndIndent(this.view);
    const { text } = this;
    if (!hasOpenEnd(text)) {
      this.client.submit();
      return true;
    }
    // The line starts at once, as typing goes on. It is taken back if nothing can mend the text.
    insertNewlineAndIndent(this.view);
    const continued = this.text;
    void this.client.ask("is_complete", text).then((isComplete) => {
      if (isComplete && this.text === continued) {
        this.text = text;
        this.client.submit();
      }
    });
    return true;
  }

  /** Tab takes the chosen completion, or the first. With none on show, it leaves the editor. */
  private acceptCompletion(): boolean {
    if (completionStatus(this.view.state) !== "active") return false;
    if (!selectedCompletion(this.view.state)) moveCompletionSelection(true)(this.view);
    acceptCompletion(this.view);
    return true;
  }

  private browse(direction: -1 | 1): boolean {
    const { doc, selection } = this.view.state;
    const isAtEdge = doc.lineAt(selection.main.head).number === (direction < 0 ? 1 : doc.lines);
    const staysInRow =
      this.view.moveVertically(selection.main, direction > 0).head === (direction < 0 ? 0 : doc.length);
    if (!(isAtEdge && staysInRow) && !(this.browsing && selection.main.head === doc.length)) return false;
    const texts = this.browsing?.texts ?? [...this.client.history(), this.text];
    const at = (this.browsing?.at ?? texts.length - 1) + direction;
    const text = texts[at];
    if (text === undefined) return false;
    this.browsing = at < texts.length - 1 ? { texts, at } : undefined;
    this.text = text;
    return true;
  }

  private async complete(context: CompletionContext): Promise<CompletionResult | null> {
    const typed = context.state.sliceDoc(0, context.pos);
    const found = await this.client.ask("completion", typed);
    if (!found || (!context.explicit && found.word.length < 2 && !/[."]$/.test(typed))) return null;
    const labels = found.candidates.filter((label) => label.startsWith(found.word));
    if (labels.every((label) => label === found.word)) return null;
    const options = labels.map((label) => ({
      label,
      detail: this.syntax.builtins.get(label)?.usage.split(" | ")[0]?.slice(label.length),
    }));
    return { from: context.pos - found.word.length, options, filter: false };
  }

  private async showUsage(): Promise<void> {
    const { state } = this.view;
    const usage = await this.client.ask("usage", state.sliceDoc(0, state.selection.main.head));
    this.usage.textContent = usage ?? "";
  }
}

/** Whether the text may be unfinished: it has a bracket open, or does not end as an expression does. */
function hasOpenEnd(text: string): boolean {
  const code = text.replace(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#.*/g, (piece) => (piece[0] === "#" ? "" : "0"));
  const count = (brackets: RegExp): number => code.match(brackets)?.length ?? 0;
  return count(/[([{]/g) > count(/[)\]}]/g) || /(?:[-+*/^=<>,%.]|\b(?:and|or|not|in|else))\s*$/.test(code);
}
