// What passes between the page and the module. Requests and items are also stored, so later pages must still take them.

/** A request that may change the session. */
export type Request =
  | {
      do: "run";
      code: string;
      /** In a walkthrough: an aside is no try at the step, and a solution ends it without being marked. */
      role?: "aside" | "solution";
      /** A walkthrough to start afterwards, in the place of any that the code starts. */
      script?: Script;
    }
  /** Each character is one byte of the file. */
  | { do: "open"; name: string; bytes: string }
  | { do: "back"; index: number }
  | { do: "skip" | "leave" | "continue" };

export interface Script {
  name: string;
  text: string;
}

/** The questions that change nothing, each with its answer. */
export interface Answers {
  catalogue: Catalogue;
  is_complete: boolean;
  completion: { word: string; candidates: string[] };
  usage: string | null;
  summaries: string;
}

export interface Question {
  ask: keyof Answers;
  text: string;
}

export interface Catalogue {
  version: string;
  keywords: string[];
  lessons: { name: string; title: string; minutes: number; parts: number }[];
  topics: { title: string; builtins: Builtin[] }[];
  terms: { names: string[]; text: string; lesson: string; builtins: string[] }[];
}

export interface Builtin {
  name: string;
  /** False for a value that is called, as in `K(3)`. */
  isNamed: boolean;
  usage: string;
  about: string;
}

/** Some source, with the rest of its lines. */
export interface Place {
  name: string;
  line: number;
  before: string;
  text: string;
  after: string;
}

export type Paragraph = { prose: string } | { heading: string } | { text: string; latex?: string | null };

export interface Failure {
  kind: "error";
  text: string;
  help?: string | null;
  place?: Place | null;
  caller?: Place | null;
  /** A file that was not found, and the program from the statement that wanted it. */
  missing?: { name: string; rest: string } | null;
}

export interface Lesson {
  kind: "lesson";
  title: string;
  /** How many steps have a command. */
  steps: number;
  parts: { title: string; index: number }[];
}

export interface Step {
  kind: "step";
  /** Its position among all steps, from 0, and among those with a command, from 1. */
  index: number;
  number: number;
  prose: Paragraph[];
  command: string;
  exercise: { hints: string[]; start: string | null } | null;
}

/** One thing on a sheet. The page itself adds those of the last line. */
export type Item =
  | { kind: "text" | "help" | "note"; text: string }
  | { kind: "value"; text: string; latex?: string; field?: string | null }
  | { kind: "picture"; text: string; svg: string }
  | { kind: "file"; name: string; text: string }
  | Failure
  | Lesson
  | Step
  | { kind: "prose" | "why"; prose: Paragraph[] }
  | { kind: "verdict"; isRight: boolean; text: string | null; solution?: string }
  | { kind: "end"; isFinished: boolean }
  | { kind: "input" | "hint" | "opened"; text: string };

export type Message =
  | Item
  | { kind: "statement"; place: Place }
  | { kind: "progress"; label: string; done: number }
  /** The text of the walkthrough that starts. */
  | { kind: "script"; script: Script }
  | { kind: "fault"; text: string | null }
  | { kind: "answer"; answer: unknown };

export type ToWorker =
  { module: WebAssembly.Module; memory: Blob | undefined } | { call: Request | Question; isQuiet: boolean };

/** Why a worker is of no further use. */
export type Cause = "stop" | "recursion" | "memory" | "fault";

export interface Returned {
  kind: "returned";
  hasMore: boolean;
  /** What holds only if the call counts: all but its output and progress. */
  effects: Message[];
  /** A copy of the module's memory, when one is due. */
  memory?: Blob;
}

export type FromWorker = Message | Returned | { kind: "halted"; cause: Cause; text: string };
