// A session that outlives its workers.
//
// The module is deterministic, so the journal of its calls determines its state. A checkpoint is its memory after one of
// them. When a call is stopped or fails, a new worker gets the checkpoint and repeats the calls that returned since, which
// leaves the session as it was before that call. Reloading the page does the same.

import type { Answers, Item, Message, Place, Request } from "./protocol";
import { Halt, type Listener, Thread } from "./thread";

export interface Entry {
  id: string;
  request: Request;
  /** The calls that have returned: the request, and then a `continue` for each statement. */
  calls: number;
  isWhole: boolean;
}

export interface Checkpoint {
  /** The id of an entry, and how many of its calls had returned. */
  entry: string;
  calls: number;
  memory: Blob;
}

export interface Activity {
  /** Whether it repeats earlier work. */
  isRestoring: boolean;
  since: number;
  statement?: Place;
  progress?: { label: string; done: number };
}

export interface Owner {
  journalChanged(): void;
  checkpointTaken(checkpoint: Checkpoint): void;
  /** Earlier work did not run again, so the journal has lost it. */
  notRepeated(halt: Halt, statement: Place | undefined): void;
}

export const newId = (): string => crypto.getRandomValues(new Uint32Array(2)).join("-");

export class Engine {
  activity: Activity | undefined;
  private thread: Thread | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private isStopAsked = false;
  private isClosed = false;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly journal: Entry[],
    private checkpoint: Checkpoint | undefined,
    private readonly owner: Owner,
  ) {}

  /** If it does not run to its end, gives the reason and the statement that was undone. */
  perform(request: Request, listener: (item: Item) => void): Promise<{ halt: Halt; statement?: Place } | undefined> {
    this.isStopAsked = false;
    const entry = { id: newId(), request, calls: 0, isWhole: false };
    return this.inTurn(async (thread) => {
      if (this.isStopAsked) return { halt: new Halt("stop") };
      this.journal.push(entry);
      const activity: Activity = { isRestoring: false, since: performance.now() };
      const hear = (message: Message): void => {
        // The journal keeps the walkthrough, as a later version may have rewritten it.
        if (message.kind === "script" && request.do === "run") request.script = message.script;
        else listener(message as Item);
      };
      try {
        while (!entry.isWhole) {
          entry.isWhole = !(await this.call(thread, entry, entry.calls, activity, hear));
          entry.calls++;
          this.owner.journalChanged();
        }
        return undefined;
      } catch (error) {
        if (error instanceof Halt) return { halt: error, statement: activity.statement };
        throw error;
      }
    });
  }

  ask<Name extends keyof Answers>(ask: Name, text = ""): Promise<Answers[Name]> {
    return this.inTurn(async (thread) => {
      const { effects } = await thread.send({ call: { ask, text }, isQuiet: false });
      return effects.find((message) => message.kind === "answer")?.answer as Answers[Name];
    });
  }

  /** Has the session ready for the next request. */
  prepare(): Promise<void> {
    return this.inTurn(async () => {});
  }

  /** Ends the request that is running or waiting. Work that is being repeated goes on. */
  stop(): void {
    this.isStopAsked = true;
    if (this.activity && !this.activity.isRestoring) this.thread?.halt(new Halt("stop"));
  }

  /** Gives up the statement that is being repeated. */
  skip(): void {
    if (this.activity?.isRestoring) this.thread?.halt(new Halt("stop"));
  }

  /** Frees the worker, if it is idle. The next request starts another. */
  rest(): void {
    this.queue = this.queue.then(() => this.thread?.halt(new Halt("stop")));
  }

  close(): void {
    this.isClosed = true;
    this.thread?.halt(new Halt("stop"));
  }

  private inTurn<T>(work: (thread: Thread) => Promise<T>): Promise<T> {
    const outcome = this.queue.then(async () => {
      try {
        while (!this.thread || this.thread.halted) await this.restore();
        return await work(this.thread);
      } finally {
        this.activity = undefined;
      }
    });
    this.queue = outcome.catch(() => {});
    return outcome;
  }

  /** Makes the call of an entry that follows `done` others, and gives whether there are more. */
  private async call(
    thread: Thread,
    entry: Entry,
    done: number,
    activity: Activity,
    hear?: Listener,
  ): Promise<boolean> {
    this.activity = Object.assign(activity, { statement: undefined, progress: undefined });
    const call: Request = done === 0 ? entry.request : { do: "continue" };
    const { hasMore, effects, memory } = await thread.send({ call, isQuiet: activity.isRestoring }, (message) => {
      if (message.kind === "statement") activity.statement = message.place;
      else if (message.kind === "progress") activity.progress = message;
      else hear?.(message);
    });
    for (const message of effects) hear?.(message);
    if (memory) {
      this.checkpoint = { entry: entry.id, calls: done + 1, memory };
      this.owner.checkpointTaken(this.checkpoint);
    }
    return hasMore;
  }

  /** Starts a worker and brings it up to date. If it halts, what halted it is dropped, so that another gets further. */
  private async restore(): Promise<void> {
    if (this.isClosed) throw new Halt("stop");
    const { checkpoint } = this;
    const first = this.journal.findIndex(({ id, calls }) => id === checkpoint?.entry && calls >= checkpoint.calls);
    const from = first < 0 ? undefined : checkpoint;
    const thread = new Thread();
    this.thread = thread;
    try {
      await thread.send({ module: this.module, memory: from?.memory });
    } catch (error) {
      if (!from) throw error;
      this.checkpoint = undefined;
      return;
    }
    const activity: Activity = { isRestoring: true, since: performance.now() };
    for (const entry of this.journal.slice(Math.max(first, 0))) {
      let done = entry.id === from?.entry ? from.calls : 0;
      try {
        while ((entry.isWhole || done < entry.calls) && (await this.call(thread, entry, done, activity))) done++;
      } catch (error) {
        if (!(error instanceof Halt) || this.isClosed) throw error;
        Object.assign(entry, { calls: done, isWhole: false });
        this.owner.notRepeated(error, activity.statement);
        return;
      }
    }
    this.activity = undefined;
  }
}
