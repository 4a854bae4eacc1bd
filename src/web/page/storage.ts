// What the browser keeps between visits. Sheets and checkpoints are in IndexedDB, and what is small in local storage.

import { type Checkpoint, type Entry, newId } from "./engine";
import type { Item } from "./protocol";

/** A checkpoint fits only the module that made it. */
declare const BUILD: string;

const FORMAT = 1;
const CHECKPOINT_BYTES = 2 ** 29;

/** All that a sheet holds. */
export interface Work {
  format: number;
  items: Item[];
  journal: Entry[];
  /** What the user had typed for the steps that were undone, by their indices. */
  edits: Record<number, string>;
  /** What was in the editor when a walkthrough took it over. */
  draft?: string;
  isRunning: boolean;
}

export interface Progress {
  done: number;
  steps: number;
  /** Whether it has ever been finished. */
  isFinished: boolean;
}

export const noWork = (): Work => ({ format: FORMAT, items: [], journal: [], edits: {}, isRunning: false });

export function recall(key: string): string | null {
  try {
    return localStorage.getItem(`isocalc/${key}`);
  } catch {
    return null;
  }
}

/** Gives whether the browser took it. */
export function remember(key: string, text: string | null): boolean {
  try {
    if (text === null) localStorage.removeItem(`isocalc/${key}`);
    else localStorage.setItem(`isocalc/${key}`, text);
    return true;
  } catch {
    return false;
  }
}

export function progressOf(lesson: string): Progress | null {
  try {
    return JSON.parse(recall(`progress/${lesson}`) ?? "null");
  } catch {
    return null;
  }
}

export function recordProgress(lesson: string, progress: Progress): void {
  const isFinished = progress.isFinished || progressOf(lesson)?.isFinished === true;
  remember(`progress/${lesson}`, JSON.stringify({ ...progress, isFinished }));
}

function settled<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Undefined where the browser keeps nothing. */
export async function openDatabase(): Promise<IDBDatabase | undefined> {
  try {
    const request = indexedDB.open("isocalc", 1);
    request.onupgradeneeded = () => {
      for (const name of ["sheets", "checkpoints"]) request.result.createObjectStore(name);
    };
    return await settled(request);
  } catch {
    return undefined;
  }
}

/** The place of one sheet. Each write gives it a new revision, by which a tab sees that another has written. */
export class Shelf {
  private revision: string | null = null;
  /** Why this tab leaves the stored work alone. */
  private refusal: string | undefined;

  constructor(
    private readonly database: IDBDatabase | undefined,
    private readonly key: string,
  ) {}

  get isOutdated(): boolean {
    return !this.refusal && recall(`revision/${this.key}`) !== this.revision;
  }

  async read(): Promise<{ work: Work; checkpoint?: Checkpoint }> {
    this.revision = recall(`revision/${this.key}`);
    const get = async (store: string) =>
      this.database && settled(this.database.transaction(store).objectStore(store).get(this.key));
    const [work, checkpoint] = await Promise.all([
      get("sheets").catch(() => {
        this.refusal = "your earlier work could not be read";
      }),
      get("checkpoints").catch(() => {}),
    ]);
    if (work && work.format !== FORMAT) this.refusal = "a later version of isocalc has its work here";
    if (!work || this.refusal) return { work: noWork() };
    return { work, checkpoint: checkpoint?.build === BUILD ? checkpoint : undefined };
  }

  /** Gives the reason, if it fails. */
  async write(work: Work): Promise<string | undefined> {
    if (this.isOutdated) this.refusal = "another tab has changed the same work";
    if (this.refusal) return this.refusal;
    const revision = newId();
    if (remember(`revision/${this.key}`, revision)) this.revision = revision;
    return (await this.put("sheets", work)) ? undefined : "the browser gives this page no room";
  }

  /** Without a checkpoint, the work is computed again. */
  writeCheckpoint(checkpoint: Checkpoint | null): void {
    if (this.refusal || (checkpoint?.memory.size ?? 0) > CHECKPOINT_BYTES) return;
    void this.put("checkpoints", checkpoint && { ...checkpoint, build: BUILD });
  }

  /** It commits at once, so that the write outlasts the page. */
  private put(store: string, value: unknown): Promise<boolean> {
    return new Promise<boolean>((resolve) => {
      if (!this.database) return resolve(false);
      const transaction = this.database.transaction(store, "readwrite", { durability: "relaxed" });
      transaction.oncomplete = () => resolve(true);
      transaction.onabort = () => resolve(false);
      transaction.objectStore(store).put(value, this.key);
      transaction.commit();
    }).catch(() => false);
  }
}
