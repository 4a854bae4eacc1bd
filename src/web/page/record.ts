// The work on one sheet: its items, and the session that made them. It is stored as it changes.

import { type Checkpoint, Engine, type Owner } from "./engine";
import type { Item, Place, Request } from "./protocol";
import { halted } from "./results";
import type { Shelf, Work } from "./storage";
import type { Halt } from "./thread";

/** While a program runs, the work is stored at most this often. */
const STORE_MILLISECONDS = 500;

export interface Watcher {
  added(item: Item): void;
  /** With the reason, if the work could not be stored. */
  stored(failure: string | undefined): void;
}

export class WorkRecord implements Owner {
  readonly engine: Engine;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isClosed = false;

  constructor(
    module: WebAssembly.Module,
    private readonly shelf: Shelf,
    readonly work: Work,
    checkpoint: Checkpoint | undefined,
    private readonly watcher: Watcher,
  ) {
    this.engine = new Engine(module, work.journal, checkpoint, this);
    if (work.isRunning) {
      work.isRunning = false;
      work.items.push({ kind: "note", text: "The page was closed while this ran, so its last statement was undone." });
    }
  }

  add(item: Item): void {
    if (this.isClosed) return;
    this.work.items.push(item);
    this.watcher.added(item);
    this.journalChanged();
  }

  /** Gives the items that came of it. */
  async perform(request: Request): Promise<Item[]> {
    const start = this.work.items.length;
    this.work.isRunning = true;
    void this.store();
    try {
      const outcome = await this.engine.perform(request, (item) => this.add(item));
      if (outcome) this.add(halted(outcome.halt, outcome.statement));
      if (outcome) this.engine.prepare().catch(() => {});
    } catch (error) {
      this.add({ kind: "error", text: `the session could not be started: ${error}`, help: "reload the page" });
    }
    this.work.isRunning = false;
    await this.store();
    return this.work.items.slice(start);
  }

  /** Earlier inputs, also of steps that were undone. */
  history(): string[] {
    const codes = this.work.journal.flatMap(({ request }) => (request.do === "run" && request.code) || []);
    return codes.filter((code, index) => code !== codes[index + 1]);
  }

  async store(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.isClosed) this.watcher.stored(await this.shelf.write(this.work));
  }

  /** Stores what is waiting to be. */
  async flush(): Promise<void> {
    if (this.timer !== undefined) await this.store();
  }

  close(): void {
    this.isClosed = true;
    this.engine.close();
  }

  journalChanged(): void {
    this.timer ??= setTimeout(() => this.store(), STORE_MILLISECONDS);
  }

  checkpointTaken(checkpoint: Checkpoint): void {
    this.shelf.writeCheckpoint(checkpoint);
  }

  notRepeated(halt: Halt, place: Place | undefined): void {
    const reason = halt.cause === "stop" ? "you skipped it" : halted(halt, place).text;
    const help = "it and the rest of its input have assigned nothing; run them again if you need them";
    this.add({ kind: "error", text: `an earlier statement was not restored, as ${reason}`, help, place });
  }
}
