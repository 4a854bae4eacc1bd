// Writes the browser page as one file: node src/web/build.mjs [OUTPUT]

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const HERE = dirname(fileURLToPath(import.meta.url));
const ROOT = join(HERE, "..", "..");
const TARGET = "wasm32-unknown-unknown";
/** Enough for the deepest recursion that the language allows a simple function. */
const STACK_BYTES = 32 * 2 ** 20;
const MEMORY_BYTES = 2 ** 31;
/** Small enough to mail. */
const PAGE_BYTES = 6_000_000;

/** @type {(message: string) => never} */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

/** @type {(...parts: string[]) => string} */
const read = (...parts) => readFileSync(join(...parts), "utf8").replaceAll("\r\n", "\n");

/** Gives its standard output. @type {(command: string, args: string[], cwd: string) => string} */
function run(command, args, cwd) {
  const shell = process.platform === "win32" && command === "npm";
  const outcome = spawnSync(command, args, { cwd, shell, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  if (outcome.error) fail(`cannot run ${command}: ${outcome.error.message}`);
  if (outcome.status !== 0) fail(`${command} failed`);
  return outcome.stdout;
}

/** @type {() => void} */
function installPackages() {
  const [lock, installed] = [read(HERE, "package-lock.json"), join(HERE, "node_modules", ".installed-lock")];
  if (existsSync(installed) && read(installed) === lock) return;
  run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], HERE);
  writeFileSync(installed, lock);
}

/** @type {() => Buffer} */
function compileModule() {
  const library = run(process.env.RUSTC ?? "rustc", ["--print", "target-libdir", "--target", TARGET], ROOT);
  if (!existsSync(library.trim())) fail(`Rust has no library for WebAssembly; run: rustup target add ${TARGET}`);
  const cargo = "rustc --locked --lib --crate-type cdylib --no-default-features --profile web".split(" ");
  const linker = ["--stack-first", `-zstack-size=${STACK_BYTES}`, `--max-memory=${MEMORY_BYTES}`];
  const rustc = ["--cfg", "web", ...linker.map((flag) => `-Clink-arg=${flag}`)];
  const report = run(
    "cargo",
    [...cargo, "--target", TARGET, "--message-format=json-render-diagnostics", "--", ...rustc],
    ROOT,
  );
  /** @type {string[]} */
  const made = report
    .trim()
    .split("\n")
    .flatMap((line) => JSON.parse(line).filenames ?? []);
  return readFileSync(made.find((name) => name.endsWith(".wasm")) ?? fail("cargo made no module"));
}

/** The commands of the README's first transcript. @type {() => string} */
function example() {
  const transcript = read(ROOT, "README.md").match(/^```\n(> [^`]*)```/m)?.[1] ?? fail("the README has no example");
  return [...transcript.matchAll(/^> (.*)/gm)].map((line) => line[1]).join("\n");
}

/** The licences of the packages that these files belong to. @type {(files: string[]) => string} */
function licences(files) {
  const names = new Set(files.flatMap((file) => file.match(/node_modules\/((?:@[^/]+\/)?[^/]+)/)?.[1] ?? []));
  const texts = [...names].sort().map((name) => {
    const folder = join(HERE, "node_modules", name);
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry)) ?? fail(`${name} has no licence`);
    return `${name}\n\n${read(folder, file).trim()}`;
  });
  return texts.join("\n\n\n");
}

/** KaTeX's style, with each font inside it in one format. @type {() => string} */
function formulaStyle() {
  const folder = join(HERE, "node_modules", "katex", "dist");
  return read(folder, "katex.min.css").replace(/src:url\(([^)]+\.woff2)\)[^;}]*/g, (_, font) => {
    return `src:url(data:font/woff2;base64,${readFileSync(join(folder, font)).toString("base64")})`;
  });
}

installPackages();
const wasm = compileModule();
const esbuild = await import("esbuild");

/** @type {(entry: string, constants?: Record<string, unknown>) => Promise<{text: string, files: string[]}>} */
async function bundle(entry, constants = {}) {
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: HERE,
    entryPoints: [`./page/${entry}`],
    target: ["chrome111", "firefox115", "safari16.4"],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    define,
  });
  return { text: outputFiles.map((file) => file.text).join(""), files: Object.keys(metafile.inputs) };
}

const script = await bundle("main.ts", {
  WORKER: (await bundle("worker.ts", { STACK_BYTES })).text,
  BUILD: createHash("sha256").update(wasm).digest("hex"),
  EXAMPLE: example(),
});
if (/<\/script|<!--/i.test(script.text)) fail("the script holds text that would end its element");

/** @type {Record<string, string>} */
const parts = {
  hash: createHash("sha256").update(script.text).digest("base64"),
  style: `<style>${formulaStyle()}${(await bundle("style.css")).text}</style>`,
  licences: licences(script.files).replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
  module: gzipSync(wasm, { level: 9 }).toString("base64"),
  script: `<script>${script.text}</script>`,
};
const page = read(HERE, "page", "index.html").replace(/<!--(\w+)-->|%([a-z]+)%/g, (_, element, text) => {
  return parts[element ?? text] ?? fail(`the page has no part named ${element ?? text}`);
});
const size = Buffer.byteLength(page);
if (size > PAGE_BYTES) fail(`the page has ${size} bytes, and may have ${PAGE_BYTES}`);
const output = resolve(process.argv[2] ?? join(ROOT, "target", "isocalc.html"));
mkdirSync(dirname(output), { recursive: true });
writeFileSync(output, page);
console.log(`wrote ${output} (${(size / 1e6).toFixed(1)} MB)`);
