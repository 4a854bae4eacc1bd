// Formulas that wrap. KaTeX breaks a line only at an outermost operator, so a long formula is first taken apart: its lists,
// fractions, rows and long numbers become elements that the browser lays out, and KaTeX sets what is between them.

import katex from "katex";
import { element } from "./dom";

/** A part with at most this many visible characters stays whole. */
const SHORT = 22;

const OPTIONS: katex.KatexOptions = {
  output: "html",
  trust: false,
  strict: "ignore",
  maxSize: 10,
  macros: { "\\symbol": "\\char#1 " },
};

const TOKEN = /\\(?:left|right)(?![a-z])(?:\\[a-z]+|\\?.)|\\(?:begin|end)\{\w+\}|\\[a-zA-Z]+|\\.|\d+|./gs;
const OPENS = /^(?:[{([]$|\\left(?![a-z])|\\begin\{)/;
const CLOSES = /^(?:[})\]]$|\\right(?![a-z])|\\end\{)/;

interface Group {
  open: string;
  inside: Part[];
  close: string;
}
type Part = string | Group;

/** Brackets that do not match, which text may hold, stay single tokens. */
function parse(latex: string): Part[] {
  const outermost: Group = { open: "", inside: [], close: "" };
  const outer: Group[] = [];
  let current = outermost;
  const dissolve = (): void => {
    const { open, inside } = current;
    current = outer.pop() ?? outermost;
    current.inside.splice(-1, 1, open, ...inside);
  };
  const isPlain = (token: string): boolean => /^[()[\]]$/.test(token);
  for (const [token] of latex.matchAll(TOKEN)) {
    if (CLOSES.test(token) && !isPlain(token)) while (isPlain(current.open)) dissolve();
    if (OPENS.test(token)) {
      const group = { open: token, inside: [], close: "" };
      current.inside.push(group);
      outer.push(current);
      current = group;
    } else if (CLOSES.test(token) && outer.length > 0 && isPlain(token) === isPlain(current.open)) {
      current.close = token;
      current = outer.pop() ?? outermost;
    } else {
      current.inside.push(token);
    }
  }
  while (outer.length > 0) dissolve();
  return outermost.inside;
}

function source(parts: Part[]): string {
  return parts.map((part) => (typeof part === "string" ? part : part.open + source(part.inside) + part.close)).join("");
}

const isShort = (parts: Part[]): boolean => source(parts).replace(/\\[a-zA-Z]+|[{}^_ ]/g, "").length <= SHORT;

const isBraced = (part: Part | undefined): part is Group => typeof part === "object" && part.open === "{";

function split(parts: Part[], separator: string): Part[][] {
  const pieces: Part[][] = [[]];
  for (const part of parts) {
    if (part === separator) pieces.push([]);
    else pieces.at(-1)?.push(part);
  }
  return pieces;
}

function set(latex: string): HTMLElement {
  const span = element("span");
  katex.render(`\\displaystyle ${latex}`, span, { ...OPTIONS, macros: { ...OPTIONS.macros } });
  return span;
}

/** The rows of `aligned`, or of an array with one column. */
function rows({ open, inside }: Group): HTMLElement | undefined {
  const isAligned = open === "\\begin{aligned}";
  if (!isAligned && !(open === "\\begin{array}" && source(inside.slice(0, 1)) === "{l}")) return undefined;
  const cells = split(inside.slice(isAligned ? 0 : 1), "\\\\").flatMap((row) => {
    if (!isAligned) return [row];
    const [left = [], ...right] = split(row, "&");
    const [sign, ...rest] = right.flat();
    return sign === "=" ? [[...left, "={}"], rest] : [left, right.flat()];
  });
  return element("span", isAligned ? "aligned" : "lines", ...cells.map((cell) => element("span", "", ...flow(cell))));
}

/** A line breaks between the entries of a list sooner than inside one. */
function bracketed({ open, inside, close }: Group): Node[] {
  const plain = (bracket: string): string => `${bracket.replace(/^\\(left|right)\.?/, "")} `;
  const entries = split(inside, ",");
  if (entries.length === 1) return flow([plain(open), ...inside, plain(close)]);
  return entries.map((entry, index) => {
    const parts = [index === 0 ? plain(open) : "", ...entry, index === entries.length - 1 ? plain(close) : ",\\ "];
    return element("span", "entry", ...flow(parts));
  });
}

const isMatrix = ({ open, inside }: Group): boolean =>
  open.startsWith("\\begin") || (inside.length === 1 && source(inside).startsWith("\\begin{array}"));

function flow(parts: Part[]): Node[] {
  const nodes: Node[] = [];
  let run = "";
  // An empty group keeps the space around an operator at the end of a run.
  const add = (...made: Node[]): void => {
    if (run.replaceAll("{}", "").trim()) nodes.push(set(`${run}{}`));
    nodes.push(...made);
    run = "{}";
  };
  for (let i = 0; i < parts.length; i++) {
    const [part = "", first, second] = parts.slice(i, i + 3);
    if (part === "\\frac" && isBraced(first) && isBraced(second) && !(isShort([first]) && isShort([second]))) {
      add(element("span", "fraction", ...[first, second].map((half) => element("span", "", ...flow(half.inside)))));
      i += 2;
    } else if (part === "_" && isBraced(first) && !isShort([first])) {
      add(element("sub", "", ...flow(first.inside)));
      i += 1;
    } else if (typeof part === "string") {
      if (/^\d+$/.test(part) && part.length > SHORT) add(element("span", "digits", part));
      else run += ["\\ ", "\\quad", ","].includes(part) ? `${part}\\allowbreak ` : part;
    } else {
      const table = rows(part);
      if (table) add(table);
      else if (part.open === "{" || isMatrix(part)) run += source([part]);
      else if (isShort([part])) run += `{${source([part])}}`;
      else add(...bracketed(part));
    }
  }
  add();
  return nodes;
}

/** Typesetting waits for a later task after this long. */
const SLICE_MILLISECONDS = 40;

const waiting: (() => void)[] = [];
let sliceEnd: number | undefined;

/** Does the work now if there is time, and otherwise the newest first. */
function soon(work?: () => void): void {
  if (work) waiting.push(work);
  if (sliceEnd === undefined) {
    sliceEnd = performance.now() + SLICE_MILLISECONDS;
    setTimeout(() => {
      sliceEnd = undefined;
      if (waiting.length > 0) soon();
    });
  }
  while (waiting.length > 0 && performance.now() < sliceEnd) waiting.pop()?.();
}

/** Shows the text until the formula is set, and for good if it cannot be. */
export function formula(latex: string | null | undefined, text: string, remark?: string | null): HTMLElement {
  const box = element("div", "formula", element("pre", "", text));
  if (!latex) return box;
  box.classList.add("waiting");
  soon(() => {
    box.classList.remove("waiting");
    try {
      const math = element("div", "math", ...flow(parse(latex)), remark && element("span", "remark", remark));
      box.replaceChildren(Object.assign(math, { role: "img", ariaLabel: text }));
    } catch {
      box.classList.add("unset");
    }
  });
  return box;
}
