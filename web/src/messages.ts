// What the page and its worker say to each other. The engine's side is in src/web.

export type Pair = [number, number];
export type Rgba = [number, number, number, number];
/** By path. */
export type Texts = Record<string, string>;

/** Where a script's files are. */
export interface Origin {
  /** The address that paths count from. */
  root: string;
  script: string;
  /** The sizes of a site's files. Without them, the script reads what the server has below the root. */
  published: Record<string, number> | null;
}

export type Request =
  | { kind: "edit"; edits: Texts }
  | { kind: "param"; name: string; value: string | null }
  | { kind: "play"; playing: boolean }
  | { kind: "seek"; frame: number }
  | { kind: "sight"; isInSight: boolean }
  | { kind: "probe"; pixel: Pair | null }
  | { kind: "view"; [what: string]: string }
  | { kind: "orbit"; turn: Pair; zoom: number }
  | { kind: "pointer"; at: Pair; down: boolean }
  | { kind: "key"; name: string; down: boolean }
  | { kind: "home" | "release" };

export type ToWorker = Request | { kind: "start"; engine: WebAssembly.Module; origin: Origin };

export interface Place {
  path: string;
  line: number;
  from: number;
  to: number;
}

export interface Problem {
  isError: boolean;
  message: string;
  notes: string[];
  place: Place | null;
}

export interface Param {
  name: string;
  help: string;
  value: boolean | number | string | number[];
  isDefault: boolean;
  isColor: boolean;
  step: number | null;
  slider: Pair | null;
  choices: string[];
}

export interface Card {
  color: Rgba | null;
  title: string;
  place: Place | null;
  aside: string;
  isRejected: boolean;
  remarks: { color: Rgba | null; text: string }[];
  sums: { color: Rgba | null; name: string; values: string[] }[];
  link: { words: string; place: Place } | null;
  way: [string, string][];
}

/** By topic. */
export interface Reports {
  picture: ImageData;
  problems: Problem[];
  output: string;
  sources: string[];
  /** As HTML, in which the engine has escaped all that the script said. */
  lesson: { text: string; tasks: string } | null;
  ticks: boolean[];
  params: Param[];
  takes: { pointer: boolean; keys: boolean };
  time: { frame: number; frames: number | null; seconds: number } | null;
  probe: { heading: string; color: Rgba | null; value: string; how: string; cards: Card[] } | null;
  views: Record<string, string[]>;
  run: null;
  saved: { name: string; file: Blob };
  /** Why nothing can be drawn here. */
  still: string;
  /** Why the worker is of no more use. */
  crash: string;
}

/** Whether the worker is computing, how many edits it has taken, and its memory in bytes. */
export interface Pulse {
  isBusy: boolean;
  edits: number;
  memory: number;
}

export type FromWorker = { [Topic in keyof Reports]: [Topic, Reports[Topic]] }[keyof Reports] | ["pulse", Pulse];
