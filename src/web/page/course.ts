// The list of lessons, with how far the user has come in each.

import { element, link, title } from "./dom";
import type { Catalogue } from "./protocol";
import { progressOf } from "./storage";

export function courseView({ lessons }: Catalogue): HTMLElement {
  const finished = lessons.filter(({ name }) => progressOf(name)?.isFinished);
  const next = lessons.find((lesson) => !finished.includes(lesson));
  const rows = lessons.map((lesson, number) => {
    const progress = progressOf(lesson.name);
    const begun = progress?.done ? `${progress.done} of ${progress.steps} steps` : lesson === next ? "Next" : "";
    const value = progress?.isFinished ? 1 : progress ? progress.done / progress.steps : 0;
    const row = link(
      `#lesson=${lesson.name}`,
      progress?.isFinished ? "done" : lesson === next ? "next" : "",
      element("span", "number", String(number)),
      element("span", "name", lesson.title),
      element("span", "time", `${lesson.minutes} min${lesson.parts > 1 ? `, ${lesson.parts} parts` : ""}`),
      element("span", "state", progress?.isFinished ? "✓ Done" : begun),
      value > 0 && value < 1 && Object.assign(element("progress"), { value, ariaHidden: "true" }),
    );
    return element("li", "", row);
  });
  return element(
    "div",
    "course",
    title("The course"),
    element(
      "p",
      "",
      "From elliptic curves to isogenies of Jacobians. You run each step, and may edit it first. ",
      `This browser keeps your place: ${finished.length} of ${lessons.length} lessons are done.`,
    ),
    element("ol", "lessons", ...rows),
  );
}
