// Colours for code, in the editor and outside it.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { classHighlighter, highlightCode, tags } from "@lezer/highlight";
import { element } from "./dom";
import type { Builtin, Catalogue } from "./protocol";

/** Longer code is shown in one colour. */
const COLOURED = 20_000;

/** Characters that are not seen, or that reorder those around them. */
const HIDDEN = /(?![\n\t])[\p{Cc}\p{Bidi_Control}\u200b\ufeff]/gu;

const visible = (code: string): string =>
  code.replace(HIDDEN, (c) => `⟨U+${c.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}⟩`);

export class Syntax {
  readonly builtins = new Map<string, Builtin>();
  readonly extension: Extension;
  private readonly language: StreamLanguage<unknown>;

  constructor({ keywords, topics }: Catalogue) {
    for (const builtin of topics.flatMap((topic) => topic.builtins)) {
      if (builtin.isNamed) this.builtins.set(builtin.name, builtin);
    }
    this.language = StreamLanguage.define({
      tokenTable: { called: tags.macroName },
      languageData: { commentTokens: { line: "#" }, indentOnInput: /^\s*[}\])]$/ },
      token: (stream) => {
        if (stream.match(/^#.*/)) return "comment";
        if (stream.match(/^\?[^;]*/)) return "called";
        if (stream.match(/^(?:["“”„](?:\\.|[^"“”„\\])*["“”„]?|['‘’](?:\\.|[^'‘’\\])*['‘’]?)/)) return "string";
        if (stream.match(/^\d+/)) return "number";
        if (!stream.match(/^[\p{L}_][\p{L}_0-9₀-₉]*/u)) {
          stream.next();
          return null;
        }
        if (keywords.includes(stream.current())) return "keyword";
        return this.builtins.has(stream.current()) && stream.peek() === "(" ? "called" : null;
      },
    });
    this.extension = [this.language, syntaxHighlighting(classHighlighter)];
  }

  coloured(code: string): HTMLElement {
    const text = visible(code);
    if (text.length > COLOURED) return element("pre", "code", text);
    const box = element("pre", "code");
    const put = (piece: string, classes: string): void => box.append(classes ? element("span", classes, piece) : piece);
    highlightCode(text, this.language.parser.parse(text), classHighlighter, put, () => box.append("\n"));
    return box;
  }
}
