// Starts the page, and shows the view that its address names.

import { courseView } from "./course";
import { button, byId, element, fill, link, title } from "./dom";
import { Engine } from "./engine";
import { choose } from "./files";
import { glossaryView } from "./glossary";
import { offerScript, share } from "./links";
import { sentences } from "./prose";
import { type Context, Sheet } from "./sheet";
import { openDatabase } from "./storage";
import { Syntax } from "./syntax";
import { compile } from "./thread";

const STATUS_MILLISECONDS = 100;

async function prepare(): Promise<Context> {
  const [module, database] = await Promise.all([compile(byId("module").textContent), openDatabase()]);
  byId("module").remove();
  const ignore = (): void => {};
  const engine = new Engine(module, [], undefined, {
    journalChanged: ignore,
    checkpointTaken: ignore,
    notRepeated: ignore,
  });
  const catalogue = await engine.ask("catalogue");
  engine.close();
  return { module, database, catalogue, syntax: new Syntax(catalogue) };
}

function welcome(): HTMLElement {
  return element(
    "div",
    "welcome",
    title("Jacobians and their isogenies"),
    element(
      "p",
      "",
      ...sentences("Everything runs in this browser. `?` lists the builtins, and `steps(V)` takes an isogeny apart. "),
      "New to this? ",
      link("#course", "", "Take the course"),
      ".",
    ),
  );
}

function tools(sheet: Sheet, isLesson: boolean): HTMLElement[] {
  return [
    button("Open", async () => sheet.open(await choose(true)), "", "Open files for load and read"),
    button("Save", () => sheet.runAside('save("session.iso")'), "", "Download the session as a script"),
    button("Export", () => sheet.runAside('export("handout.md")'), "", "Download it with its results"),
    button("Share", () => share(sheet), "", "Make a link that carries a script"),
    button(isLesson ? "Restart" : "Clear", () => sheet.clear()),
  ];
}

class Page {
  private readonly sheets = new Map<string | undefined, { sheet: Sheet; ready: Promise<void> }>();
  private current: Sheet | undefined;

  constructor(private readonly context: Context) {
    addEventListener("hashchange", () => this.route());
    addEventListener("focus", () => this.current?.refresh());
    addEventListener("storage", ({ key }) => key?.includes("/revision/") && this.current?.refresh());
    const flush = (): void => {
      for (const { sheet } of this.sheets.values()) void sheet.record?.flush();
    };
    for (const event of ["beforeunload", "pagehide", "visibilitychange"]) addEventListener(event, flush);
    addEventListener("keydown", ({ key }) => {
      if (key === "Escape" && !document.querySelector("dialog")) this.current?.record.engine.stop();
    });
    addEventListener("dragover", (event) => {
      if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    });
    addEventListener("drop", (event) => this.drop(event), { capture: true });
    byId("to-menu").onclick = () => byId("views").querySelector<HTMLElement>("[aria-current]")?.focus();
    byId("to-editor").onclick = () => this.current?.editor.focus();
    byId("version").textContent = context.catalogue.version;
    setInterval(() => this.current?.tick(), STATUS_MILLISECONDS);
  }

  private drop(event: DragEvent): void {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    event.stopPropagation();
    this.current?.open(files);
  }

  private show(tab: string, name: string, sheet: Sheet | undefined, ...views: (HTMLElement | false)[]): void {
    if (sheet !== this.current) this.current?.record.engine.rest();
    this.current = sheet;
    document.title = name ? `${name} · isocalc` : "isocalc";
    for (const own of byId("views").querySelectorAll("a")) own.ariaCurrent = own.hash === `#${tab}` ? "page" : null;
    fill(byId("tools"), ...(sheet ? tools(sheet, tab === "course") : []));
    byId("to-editor").hidden = !sheet;
    fill(byId("view"), ...views);
    scrollTo(0, 0);
    if (!sheet) byId("view").querySelector<HTMLElement>("h1")?.focus({ preventScroll: true });
  }

  async route(): Promise<void> {
    const { catalogue, syntax } = this.context;
    const { hash } = location;
    const [, view, detail = ""] = hash.match(/^#(\w+)(?:=(.*))?$/s) ?? [];
    const named = catalogue.lessons.find(({ name }, number) => [name, String(number)].includes(detail));
    const lesson = view === "lesson" ? named : undefined;
    if (view === "glossary") return this.show("glossary", "Glossary", undefined, glossaryView(catalogue));
    if (view === "course" || (view === "lesson" && !lesson)) {
      return this.show("course", "The course", undefined, courseView(catalogue));
    }
    const sheet = await this.sheet(lesson?.name);
    if (location.hash !== hash) return;
    this.show(lesson ? "course" : "prompt", lesson?.title ?? "", sheet, !lesson && welcome(), sheet.dom);
    sheet.offer.replaceChildren();
    sheet.record.engine.prepare().catch(() => {});
    if (view === "script") return offerScript(detail, sheet, syntax);
    sheet.focus();
    if (sheet.record.work.items.some((item) => item.kind === "input")) sheet.reveal();
  }

  private async sheet(lesson: string | undefined): Promise<Sheet> {
    const sheet = this.sheets.get(lesson)?.sheet ?? new Sheet(this.context, lesson);
    const ready = (this.sheets.get(lesson)?.ready ?? Promise.resolve()).then(() => sheet.refresh());
    this.sheets.set(lesson, { sheet, ready });
    await ready;
    return sheet;
  }
}

prepare()
  .then((context) => new Page(context).route())
  .catch((error) => {
    const needs = "It needs WebAssembly and workers, as in Chrome 111, Firefox 115, Safari 16.4 or later.";
    fill(byId("view"), element("p", "error", `isocalc could not start. ${needs} The browser says: ${error}`));
  });
