// The elements for values, pictures and errors.

import { copyButton, element } from "./dom";
import { sentences } from "./prose";
import type { Failure, Item, Place } from "./protocol";
import type { Halt } from "./thread";
import { formula } from "./typeset";

/** The field of a curve is not in its formula. */
export function value({ text, latex, field }: Extract<Item, { kind: "value" }>): HTMLElement {
  const copy = copyButton("Copy", () => text, "aside");
  return element("div", "value", formula(latex, text, field), latex && copy);
}

/** As an image, an SVG can neither run nor fetch anything. A click shows it at its own size. */
export function picture(svg: string, text: string): HTMLElement {
  const image = Object.assign(element("img"), { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: text });
  // The room is kept before the image has loaded, so that the page does not jump.
  const [, width, height] = svg.match(/width="(\d+)" height="(\d+)"/) ?? [];
  if (width && height) Object.assign(image, { width: Number(width), height: Number(height) });
  image.onclick = () => image.classList.toggle("whole");
  return element("figure", "picture", image, element("figcaption", "note", "Tap the picture to enlarge it."));
}

const position = ({ name, line }: Place): string => `line ${line}${name ? ` of ${name}` : ""}`;

export function failure({ text, help, place, caller }: Failure): HTMLElement {
  const isStop = text === STOPPED;
  return element(
    "div",
    isStop ? "error stopped" : "error",
    element("p", "", element("strong", "", isStop ? "Stopped. " : "Error: "), ...sentences(text)),
    place && element("pre", "", place.before, element("mark", "", place.text || " "), place.after),
    place && (place.name || place.line > 1) && element("p", "where", `At ${position(place)}.`),
    caller && element("p", "where", "In ", element("code", "", caller.text), `, at ${position(caller)}.`),
    help && element("p", "", element("strong", "", "Help: "), ...sentences(help)),
  );
}

const STOPPED = "The statement was undone, and your variables are kept.";

export function halted({ cause, message }: Halt, place: Place | undefined): Failure {
  const kept = "The statement was undone, and your variables are kept";
  const [text, help] = {
    stop: [STOPPED],
    recursion: ["calls are nested too deeply for this browser", `does a function call itself without end? ${kept}`],
    memory: ["the computation ran out of memory", `a page has at most 2 GB. ${kept}`],
    fault: [`isocalc has a fault: ${message}`, `please report this input. ${kept}`],
  }[cause] as [string, string?];
  return { kind: "error", text, help, place };
}
