// Sentences, in which backquotes mark code, and pages of help.

import { type Child, element } from "./dom";
import type { Paragraph } from "./protocol";
import { formula } from "./typeset";

/** The width for which the module wraps help. */
const HELP_WIDTH = 78;

/** A plain exponent is raised. */
export function sentences(text: string): Child[] {
  const raised = (words: string): Child[] =>
    words.split(/\^([A-Za-z0-9]+)/).map((piece, index) => (index % 2 ? element("sup", "", piece) : piece));
  return text.split(/`([^`]*)`/).flatMap((piece, index) => (index % 2 ? [element("code", "", piece)] : raised(piece)));
}

/** A line that is too long goes on under its second column. */
function table(text: string): HTMLElement {
  const lines = text.split("\n");
  const column = Math.min(
    Math.max(2, ...lines.slice(0, 50).map((line) => line.match(/^\S* {2,}/)?.[0].length ?? 0)),
    12,
  );
  const box = element("div", "formula table", ...lines.map((line) => element("pre", "", line)));
  box.style.setProperty("--column", `${column}ch`);
  return box;
}

export function paragraphs(blocks: Paragraph[]): HTMLElement[] {
  return blocks.map((block) => {
    if ("prose" in block) return element("p", "", ...sentences(block.prose));
    if ("heading" in block) return element("h2", "", block.heading);
    return block.latex ? formula(block.latex, block.text.trimEnd()) : table(block.text.trimEnd());
  });
}

/** Joins the lines that were broken for a terminal, so that they wrap to this screen. An example stays as it is. */
export function helpPage(text: string): HTMLElement {
  const page = element("div", "help");
  const indent = (line: string): number => line.length - line.trimStart().length;
  for (const section of text.split("\n\n")) {
    if (/^\s*> /.test(section)) {
      page.append(element("pre", "", section.replace(/^ {2}/gm, "")));
      continue;
    }
    const lines: string[] = [];
    let previous = "";
    for (const line of section.split("\n")) {
      const word = line.trim().match(/^(?:`[^`]*`|\S)+/)?.[0] ?? "";
      const continues = previous && indent(line) === indent(previous) && previous.length + word.length >= HELP_WIDTH;
      lines.push(continues ? `${lines.pop()} ${line.trim()}` : line);
      previous = line;
    }
    const rows = lines.map((line) => {
      if (/^\w+\(.*\)$/.test(line)) return element("p", "form", line);
      if (/^ +[\w ]+$/.test(line)) return element("p", "indented names", line);
      return element("p", indent(line) ? "indented" : "", ...sentences(line));
    });
    page.append(element("div", "", ...rows));
  }
  return page;
}
