// Holds the module, and makes the calls that the page asks for. `runtime/host.rs` is the other side.

import { Flood, isOutput } from "./flood";
import type { Cause, FromWorker, Message, Question, Request, ToWorker } from "./protocol";

/** The stack comes first in memory, and is empty between calls. */
declare const STACK_BYTES: number;

const WASM_PAGE = 2 ** 16;

/** The memory is copied when repeating the work since the last copy would take longer than both of these. */
const REPEAT_MILLISECONDS = 250;
const REPEAT_MILLISECONDS_PER_MB = 5;

/** What a call costs in messages. */
const CALL_MILLISECONDS = 0.2;

const post = (message: FromWorker): void => self.postMessage(message);
const flood = new Flood(post);
const decoder = new TextDecoder();

let wasm: { memory: WebAssembly.Memory; handle(length: number): number; run_work(work: number): void };
let switchStack: (work: number) => void;
let request = new Uint8Array();
let isQuiet = false;
let effects: Message[] = [];
/** The failure on an inner stack, of which those on the outer ones are only consequences. */
let innermost: unknown;
let fault: string | undefined;
let millisecondsSinceCopy = 0;

const bytes = (start: number, length?: number) => new Uint8Array(wasm.memory.buffer, start, length);

const host = {
  milliseconds: (): number => performance.now(),
  switch_stack: (work: number): void => switchStack(work),
  copy_request: (start: number, length: number): void => bytes(start, length).set(request),
  send_message(start: number, length: number): void {
    const message: Message = JSON.parse(decoder.decode(bytes(start, length)));
    if (message.kind === "fault") fault = message.text ?? "";
    else if (message.kind === "statement" || message.kind === "progress") post(message);
    else if (isQuiet) return;
    else if (isOutput(message)) flood.pass(message);
    else effects.push(message);
  },
};

/** With JavaScript Promise Integration, a function gets a stack of its own. As it never suspends, it ends before the call does. */
function onNewStack(run: (work: number) => void): (work: number) => void {
  const { promising } = WebAssembly as { promising?: (own: typeof run) => (work: number) => Promise<void> };
  if (!promising) return run;
  const switching = promising(run);
  return (work) => {
    switching(work).catch((error) => {
      innermost ??= error;
    });
  };
}

async function start(module: WebAssembly.Module, copy: Blob | undefined): Promise<void> {
  wasm = (await WebAssembly.instantiate(module, { host })).exports as typeof wasm;
  switchStack = onNewStack(wasm.run_work);
  if (copy) {
    wasm.memory.grow((STACK_BYTES + copy.size - wasm.memory.buffer.byteLength) / WASM_PAGE);
    const piece = 256 * WASM_PAGE;
    for (let at = 0; at < copy.size; at += piece) {
      bytes(STACK_BYTES + at).set(new Uint8Array(await copy.slice(at, at + piece).arrayBuffer()));
    }
  }
  post({ kind: "returned", hasMore: false, effects: [] });
}

function copyIfDue(): Blob | undefined {
  const megabytes = bytes(STACK_BYTES).length / 2 ** 20;
  if (millisecondsSinceCopy < Math.max(REPEAT_MILLISECONDS, REPEAT_MILLISECONDS_PER_MB * megabytes)) return undefined;
  millisecondsSinceCopy = 0;
  try {
    return new Blob([bytes(STACK_BYTES)]);
  } catch {
    // With no room for a copy, the earlier one still serves.
    return undefined;
  }
}

function call(asked: Request | Question): void {
  request = new TextEncoder().encode(JSON.stringify(asked));
  effects = [];
  const started = performance.now();
  const hasMore = wasm.handle(request.length) !== 0;
  if (!hasMore) flood.end();
  if ("ask" in asked) {
    post({ kind: "returned", hasMore, effects });
  } else {
    millisecondsSinceCopy += performance.now() - started + CALL_MILLISECONDS;
    post({ kind: "returned", hasMore, effects, memory: copyIfDue() });
  }
}

/** Browsers name these failures differently. Rust traps with no panic only when an allocation fails. */
function causeOf(error: unknown): Cause {
  if (fault !== undefined) return fault.includes("capacity overflow") ? "memory" : "fault";
  if (/call stack|recursion|out of bounds/i.test(String(error))) return "recursion";
  return /unreachable|memory|allocation/i.test(String(error)) ? "memory" : "fault";
}

self.onmessage = async ({ data }: MessageEvent<ToWorker>): Promise<void> => {
  try {
    if ("module" in data) return await start(data.module, data.memory);
    isQuiet = data.isQuiet;
    call(data.call);
  } catch (outermost) {
    await new Promise((resolve) => setTimeout(resolve));
    const error = innermost ?? outermost;
    flood.end();
    post({ kind: "halted", cause: causeOf(error), text: fault ?? String(error) });
  }
};
