// Opens the built page from its file in headless Chromium, offline, and uses it as a person would.
// CHROMIUM names the browser, ISOCALC the native command, and ISOCALC_PAGE the page.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const FILE = process.env.ISOCALC_PAGE ?? join(ROOT, "target/isocalc.html");
export const LAPTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 375, height: 720 }, isMobile: true, hasTouch: true, deviceScaleFactor: 2 };

/** Only a page that hangs comes near this. */
const PATIENCE = 300_000;

const { chromium } = createRequire(join(ROOT, "src/web/"))("playwright-core");

export const read = (path) => readFileSync(join(ROOT, path), "utf8");

export function native(args, options = {}) {
  const command = process.env.ISOCALC ?? join(ROOT, "target/debug/isocalc");
  return execFileSync(command, args, { encoding: "utf8", cwd: ROOT, ...options });
}

export function launch() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? found.find(existsSync);
  assert(executablePath, "install Chromium, or name it in CHROMIUM");
  const off = ["gpu", "quic", "background-networking", "component-update", "sync"].map((part) => `--disable-${part}`);
  return chromium.launch({ executablePath, args: ["--no-first-run", ...off] });
}

export class User {
  /** Requests, exceptions, breaches of the page's policy, and dialogs other than a confirmation. */
  faults = [];

  static async arrive(context, hash = "") {
    context.setDefaultTimeout(PATIENCE);
    const user = new User();
    const page = await context.newPage();
    user.page = page;
    page.on("request", (request) => {
      const isOwn = /^(blob|data):/.test(request.url()) || request.url().split("#")[0] === pathToFileURL(FILE).href;
      if (!isOwn) user.faults.push(request.url());
    });
    page.on("pageerror", (error) => user.faults.push(error.stack));
    page.on("console", (message) => message.type() === "error" && user.faults.push(message.text()));
    page.on("dialog", (dialog) => {
      if (dialog.type() !== "confirm") user.faults.push(dialog.message());
      return dialog.accept();
    });
    await user.visit(hash);
    return user;
  }

  async visit(hash) {
    await this.page.goto("about:blank");
    await this.page.goto(pathToFileURL(FILE).href + hash);
    await this.idle();
  }

  async reload() {
    await this.page.reload();
    await this.idle();
  }

  idle() {
    const isIdle = () => document.querySelector('.sheet[aria-busy="false"], .course, .glossary');
    return this.page.waitForFunction(isIdle);
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true }).last();
  }

  async click(name) {
    await this.button(name).click();
    await this.idle();
  }

  async write(code) {
    await this.page.locator(".cm-content").focus();
    await this.page.keyboard.press("ControlOrMeta+A");
    await this.page.keyboard.insertText(code);
  }

  typed() {
    const read = (lines) => lines.map((line) => (line.querySelector(".cm-placeholder") ? "" : line.textContent));
    return this.page
      .locator(".cm-line")
      .evaluateAll(read)
      .then((lines) => lines.join("\n"));
  }

  async start(code) {
    await this.write(code);
    await this.page.keyboard.press("ControlOrMeta+Enter");
  }

  /** Gives what it shows, as text. */
  async run(code) {
    await this.start(code);
    return this.result();
  }

  async enter() {
    await this.page.keyboard.press("Enter");
    return this.result();
  }

  async result() {
    await this.idle();
    return (await this.outputs()).map(({ text }) => text).join("\n");
  }

  /** Those of the last input. A formula and a picture are given by their descriptions. */
  outputs() {
    const read = (exchange) =>
      [...exchange.children].slice(1).map((node) => ({
        kind: node.classList[0],
        text: node.matches(".value")
          ? (node.querySelector(".math")?.ariaLabel ?? node.querySelector("pre").textContent)
          : (node.querySelector("img")?.alt ?? node.textContent),
      }));
    return this.page.locator(".exchange").last().evaluate(read);
  }

  /** What is wider than the window, or scrolls sideways and is no matrix. */
  overflowing() {
    return this.page.evaluate(() => {
      const isWide = (box) => box.scrollWidth > box.clientWidth + 2 && !box.querySelector(".mtable");
      const boxes = [document.documentElement, ...document.querySelectorAll(".formula")];
      const wide = boxes.filter(isWide).map((box) => box.textContent.slice(0, 200));
      return document.documentElement.scrollWidth > document.documentElement.clientWidth ? ["the page", ...wide] : wide;
    });
  }
}

let browser;

/** A test with a browser profile of its own, in which the page may commit no fault. */
export function visiting(name, { hash, ...device }, body) {
  if (!browser) {
    browser = launch();
    after(async () => (await browser).close());
  }
  test(name, async (t) => {
    const context = await (await browser).newContext({ ...LAPTOP, offline: true, ...device });
    try {
      const user = await User.arrive(context, hash);
      await body(user, t);
      assert.deepEqual(user.faults, []);
    } finally {
      await context.close();
    }
  });
}
