// The terms of the course and the builtins, with a search through both.

import { element, link, title } from "./dom";
import { sentences } from "./prose";
import type { Catalogue } from "./protocol";

const plain = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export function glossaryView({ terms, topics, lessons }: Catalogue): HTMLElement {
  const search = Object.assign(element("input"), { type: "search", placeholder: "Search", ariaLabel: "Search" });
  const results = element("div");
  const termEntries = terms.map(({ names, text, lesson, builtins }) => {
    const number = lessons.findIndex(({ name }) => name === lesson);
    const used = sentences(builtins.map((name) => ` \`${name}\``).join(""));
    const places = element("p", "note", number >= 0 && link(`#lesson=${lesson}`, "", `Lesson ${number}`), ...used);
    const dom = element("div", "", element("dt", "", names[0]), element("dd", "", ...sentences(text), places));
    return { names, text, dom };
  });
  termEntries.sort((a, b) => (a.names[0] ?? "").localeCompare(b.names[0] ?? "", "en"));
  const sections = topics.map((topic) => ({
    heading: topic.title,
    entries: topic.builtins.map(({ name, usage, about }) => {
      const forms = element("dt", "form", usage.replaceAll(" | ", "\n"));
      return { names: [name], text: about, dom: element("div", "", forms, element("dd", "", ...sentences(about))) };
    }),
  }));
  sections.unshift({ heading: "Terms", entries: termEntries });

  const show = (): void => {
    const words = plain(search.value).split(/\s+/).filter(Boolean);
    const has = (text: string): boolean => words.every((word) => plain(text).includes(word));
    const all = sections.flatMap((section) => section.entries);
    const named = all.filter((entry) => entry.names.some(has));
    const mentioned = all.filter((entry) => !named.includes(entry) && has(entry.text));
    const found = [
      { heading: "With that name", entries: named },
      { heading: "Mentioned in", entries: mentioned },
    ].filter(({ entries }) => entries.length > 0);
    const parts = (words.length > 0 ? found : sections).flatMap(({ heading, entries }) => [
      element("h2", "", heading),
      element("dl", "", ...entries.map((entry) => entry.dom)),
    ]);
    results.replaceChildren(...(parts.length > 0 ? parts : [element("p", "", "Nothing mentions that.")]));
  };
  search.oninput = show;
  show();
  const advice = sentences("In any editor, `?word` shows the same, and for a builtin also an example.");
  return element("div", "glossary", title("Terms and builtins"), element("p", "", ...advice), search, results);
}
