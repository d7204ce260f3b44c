// What the WebAssembly module can be asked, and what it replies. `wasm/session.rs` is the other side.

/** All that decides a run. */
export interface Document {
  /** The file's name. */
  name: string;
  /** The `--lang` name. */
  language: string;
  source: string;
  /** INPUT, or standard input if the program reads that. */
  input: string | null;
  /** Options of `tapelift run`. */
  options: string;
}

export type Language = [name: string, extensions: string[]];
export type Rgb = [red: number, green: number, blue: number];

/** A part of the source, in UTF-16 code units. */
export interface Range {
  from: number;
  to: number;
}

export interface Problem {
  isError: boolean;
  range: Range;
  message: string;
  /** What the command line shows. */
  rendered: string;
}

export interface Loaded {
  problems: Problem[];
  /** Why a program without errors cannot start. */
  fault: string | null;
  /** What the input means, if the program takes one. */
  input: string | null;
  readsStdin: boolean;
  command: string;
  canRun: boolean;
}

/** A rectangle of cells. */
export interface Area {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Progress {
  step: number;
  /** Whether the run is still on its way back to `step`. */
  isRewinding: boolean;
  /** `halted`, `escaped`, `step limit`, or `error: ` and a message. */
  end: string | null;
  warning: string | null;
  caption: string | null;
  isPlane: boolean;
  extent: Area;
}

/** The fields of `tapelift run --json`, had it stopped at the present step. */
export interface Report {
  /** It is absent if it is too large. */
  output?: string;
  /** Whether the program has printed more than is kept, so that `output` is only its end. */
  lacksStart: boolean;
  status: string;
  steps: number;
  counts?: Record<string, number>;
  head?: number | [column: number, row: number];
}

/** A grid of squares, each `stride` cells wide and `every` cells or steps high. */
export interface Viewport {
  left: number;
  top: number;
  columns: number;
  rows: number;
  stride: number;
  every: number;
  hasNames: boolean;
}

export type Overlay =
  | { kind: "pointer"; x: number; y: number; heading: [number, number] | null; colour: Rgb }
  | { kind: "border"; y: number; colour: Rgb }
  | { kind: "rule"; area: Area; colour: Rgb };

/** A viewport, painted. The reply's bytes are its pixels. */
export interface Picture {
  names: string[];
  overlays: Overlay[];
  legend: [name: string, colour: Rgb | null][];
  /** Whether asking again would find more rows. */
  isPartial: boolean;
}

export interface Findings {
  values: [name: string, value: string][];
  /** It is null if the state is too large to find the rules. */
  rules: string[] | null;
  ranges: Range[];
}

type Nothing = Record<string, never>;

/** Each request, with its arguments and its value. */
interface Requests {
  languages: [Nothing, Language[]];
  /** The request's bytes are the file's. */
  open: [{ name: string; language?: string }, Document];
  load: [Document, Loaded];
  ir: [Nothing, string];
  advance: [{ goal: number }, Progress];
  report: [{ mostBytes: number }, Report];
  paint: [Viewport, Picture];
  /** The value is null until the step has been reached. */
  probe: [{ step: number; cell: [x: number, y: number] | null }, Findings | null];
}

export type Request = keyof Requests;
export type Arguments<R extends Request> = Requests[R][0];

export interface Reply<R extends Request> {
  value: Requests[R][1];
  bytes: Uint8Array<ArrayBuffer>;
}
