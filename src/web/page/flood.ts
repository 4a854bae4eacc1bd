// Bounds the output of one request, so that a program which prints without end does not freeze the page.

import type { Message } from "./protocol";

/** In characters. A piece counts for at least `PIECE`, and a picture for a tenth of its SVG. */
const ROOM = 500_000;
const PIECE = 250;
const LONGEST = 100_000;

/** Characters of LaTeX. Each makes several elements, so later values are shown as text. */
const TYPESET = 20_000;

/** The last pieces are shown as well. */
const TAIL = 10;
const LONGEST_IN_TAIL = 2_000;

type Output = Extract<Message, { kind: "text" | "help" | "note" | "value" | "picture" }>;

export function isOutput(message: Message): message is Output {
  return ["text", "help", "note", "value", "picture"].includes(message.kind);
}

function clipped(output: Output, length: number): Output {
  const beyond = output.text.length - length;
  if (beyond <= 0) return output;
  const text = `${output.text.slice(0, length)}\n… and ${beyond} more characters; write(path, text) gives all of them`;
  return { ...output, text };
}

export class Flood {
  private used = 0;
  private typeset = 0;
  private held = 0;
  private tail: Output[] = [];

  constructor(private readonly post: (message: Message) => void) {}

  pass(message: Output): void {
    if (message.kind === "value" && message.latex) {
      if (this.typeset > TYPESET) delete message.latex;
      else this.typeset += message.latex.length;
    }
    if (this.used < ROOM) {
      const output = clipped(message, LONGEST);
      this.used += Math.max(PIECE, output.text.length, "svg" in output ? output.svg.length / 10 : 0);
      this.post(output);
    } else {
      if (this.held++ === 0) this.post({ kind: "note", text: "This is too much to show. Only its end will follow." });
      this.tail = [...this.tail.slice(1 - TAIL), clipped(message, LONGEST_IN_TAIL)];
    }
  }

  /** Shows the tail, and makes room for the next request. */
  end(): void {
    if (this.held > TAIL) this.post({ kind: "note", text: `… ${this.held - TAIL} pieces of output are left out …` });
    for (const output of this.tail) this.post(output);
    [this.used, this.typeset, this.held, this.tail] = [0, 0, 0, []];
  }
}
