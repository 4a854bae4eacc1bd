// Links that carry a script after `#script=`, in percent-encoding. That part of an address goes to no server.

import { button, copyButton, element } from "./dom";
import type { Sheet } from "./sheet";
import type { Syntax } from "./syntax";

const address = (): string => location.href.split("#")[0] ?? "";

/** Mail programs end a link at some characters that need no encoding. */
function linkTo(script: string): string {
  const escaped = (c: string): string => `%${c.charCodeAt(0).toString(16).toUpperCase()}`;
  return `${address()}#script=${encodeURIComponent(script.toWellFormed?.() ?? script).replace(/[!'()*]/g, escaped)}`;
}

/** Whatever the language takes for the end of a line is shown as one, so that no statement hides in a comment. */
function scriptOf(encoded: string): string | undefined {
  try {
    return decodeURIComponent(encoded).replace(/\r\n|[\r\u2028\u0085]/g, "\n");
  } catch {
    return undefined;
  }
}

/** Shows the script of a link above the editor. Only a button runs it. */
export function offerScript(encoded: string, sheet: Sheet, syntax: Syntax): void {
  const text = scriptOf(encoded);
  const choice = (label: string, action: () => void, className = ""): HTMLElement => {
    const take = (): void => {
      if (sheet.isBusy) return;
      sheet.offer.replaceChildren();
      history.replaceState(null, "", address());
      action();
    };
    return button(label, take, className);
  };
  const dismiss = choice("Dismiss", () => sheet.focus());
  const parts =
    text === undefined
      ? [element("p", "", "The script in this link is damaged. Was the link cut short?"), dismiss]
      : [
          element("p", "", element("strong", "", "This link carries a script. "), "It runs only if you ask."),
          syntax.coloured(text),
          element(
            "div",
            "buttons",
            choice("Run the script", () => sheet.runAside(text), "primary"),
            choice("Step through it", () => sheet.stepThrough({ name: "The script of a link", text })),
            choice("Edit it", () => sheet.reuse(text)),
            dismiss,
          ),
        ];
  const card = Object.assign(element("div", "offer", ...parts), { tabIndex: -1 });
  sheet.offer.replaceChildren(card);
  card.focus();
}

/** Makes a link, at first for the text in the editor, or with none for the inputs that succeeded. */
export function share(sheet: Sheet): void {
  const inputs: string[] = [];
  let isLastKept = false;
  for (const item of sheet.record.work.items) {
    if (item.kind === "input") isLastKept = inputs.push(item.text) > 0;
    if (item.kind === "error" && isLastKept) isLastKept = inputs.pop() === undefined;
  }
  const script = Object.assign(element("textarea"), { value: sheet.editor.text || inputs.join("\n"), rows: 8 });
  const result = Object.assign(element("input"), { readOnly: true, onfocus: () => result.select() });
  script.spellcheck = false;
  script.oninput = () => {
    result.value = linkTo(script.value);
  };
  result.value = linkTo(script.value);
  const local = "This page is a file on your machine. Someone with a copy adds the part from # on to its address.";
  const dialog: HTMLDialogElement = element(
    "dialog",
    "",
    element("h2", "", "Share a script"),
    element("label", "", "The script, which its reader sees before it runs", script),
    element("label", "", "Its link", result),
    location.protocol === "file:" && element("p", "note", local),
    element(
      "div",
      "buttons",
      copyButton("Copy the link", () => result.value, "primary"),
      button("Close", () => dialog.close()),
    ),
  );
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
}
