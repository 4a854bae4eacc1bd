// One worker, which takes one call at a time until it is halted.

import type { Cause, FromWorker, Message, Returned, ToWorker } from "./protocol";

declare const WORKER: string;

const SOURCE = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));

export class Halt extends Error {
  constructor(
    override readonly cause: Cause,
    text = "",
  ) {
    super(text);
  }
}

export type Listener = (message: Message) => void;

export class Thread {
  private readonly worker = new Worker(SOURCE);
  private reject: ((halt: Halt) => void) | undefined;
  halted: Halt | undefined;

  constructor() {
    this.worker.onerror = (event) => this.halt(new Halt("fault", event.message || "the worker did not start"));
  }

  send(message: ToWorker, listener?: Listener): Promise<Returned> {
    return new Promise((resolve, reject) => {
      if (this.halted) return reject(this.halted);
      this.reject = reject;
      this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        if (data.kind === "returned") resolve(data);
        else if (data.kind === "halted") this.halt(new Halt(data.cause, data.text));
        else listener?.(data);
      };
      this.worker.postMessage(message);
    });
  }

  halt(halt: Halt): void {
    this.halted = halt;
    this.worker.onmessage = null;
    this.worker.terminate();
    this.reject?.(halt);
  }
}

/** The module is in the page, compressed and in base 64. */
export async function compile(base64: string): Promise<WebAssembly.Module> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}
