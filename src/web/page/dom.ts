// Making elements. A string always becomes a text node: nothing on the page is parsed as HTML.

export type Child = Node | string | null | undefined | false;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function button(label: string, action: () => unknown, className = "", title = ""): HTMLButtonElement {
  const made = Object.assign(element("button", className, label), { type: "button", onclick: () => void action() });
  if (title) made.title = title;
  return made;
}

export function link(href: string, className: string, ...children: Child[]): HTMLAnchorElement {
  return Object.assign(element("a", className, ...children), { href });
}

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element ${id}`);
  return found;
}

/** A heading that takes the focus when its view opens. */
export function title(text: string): HTMLElement {
  return Object.assign(element("h1", "", text), { tabIndex: -1 });
}

export function copyButton(label: string, text: () => string, className: string): HTMLButtonElement {
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text());
      made.textContent = "Copied";
    } catch {
      prompt("The browser does not let this page copy. Here is the text:", text());
    }
    setTimeout(() => made.replaceChildren(label), 1500);
  };
  const made = button(label, copy, className);
  return made;
}

/** On a touch screen, the focus would bring up a keyboard over what there is to read. */
export const hasKeyboard = (): boolean => !matchMedia("(pointer: coarse)").matches;
