// A plan is a fixed list of steps over one arena of memory. Both back ends run the same kind of plan.
import type { Precision } from '../lanes';
import type { DType, LaneFormula } from '../tensor';

export type BackendName = 'webgpu' | 'wasm';

export interface Target {
  name: BackendName;
  precision: Precision;
}

/** A piece of the arena. Slots that are never alive together may share an address. */
export interface Slot {
  readonly dtype: DType;
  readonly bytesPerElement: number;
  readonly size: number;
  /** Keeps its contents from one run of the plan to the next. */
  readonly persistent: boolean;
}

/** A contiguous run of elements in a slot. */
export interface Region {
  readonly slot: Slot;
  readonly offset: number;
  readonly size: number;
}

/** An AssemblyScript file, compiled for each precision and held as base64. */
export type WasmSource = Readonly<Record<Precision, string>>;

/** How a twin's work is cut into parts that may run at once. Their results have the same bits as one call's. */
export interface Division {
  /** The argument that counts independent units of work. */
  along: string;
  /** How far each unit moves an argument on: in elements for a region. The others are the same for every part. */
  strides: Readonly<Record<string, number>>;
  /** Roughly how many arithmetic operations a unit takes. */
  cost: number;
  /** Parts start at multiples of this. */
  grain?: number;
}

/** One call of a hand-written kernel. A step that only one back end needs leaves the other half out. */
export interface Launch {
  shader?: string;
  /** The shader's thread count. With none, there is nothing to do on either back end. */
  threads: number;
  twin?: readonly [source: WasmSource, name: string];
  division?: Division;
  /** The shader's `Params` picks from these by name; the twin takes them all, in order. */
  args: Readonly<Record<string, Region | number>>;
}

export type Instruction =
  | { kind: 'literal'; value: number }
  | { kind: 'load'; region: Region; strides: readonly number[] }
  | { kind: 'apply'; formula: LaneFormula; operands: readonly number[] };

/** Elementwise ops of one shape as one loop. Operands and stored values index `instructions`. */
export interface Fusion {
  shape: readonly number[];
  instructions: readonly Instruction[];
  stores: readonly { value: number; region: Region }[];
}

export type Step =
  | { kind: 'launch'; launch: Launch }
  | { kind: 'fusion'; fusion: Fusion }
  /** A back end may leave the loop after a turn that makes the scalar `until` non-zero. */
  | { kind: 'loop'; times: number; body: readonly Step[]; until?: Region };

export interface Plan {
  target: Target;
  steps: readonly Step[];
  bytes: number;
  /** The slots that keep their contents between runs, for a back end that lays the arena out anew. */
  persistent: readonly Slot[];
  /** In bytes from the start of the arena. */
  addressOf: (region: Region) => number;
}

/** The steps that do work, with each loop's body listed once. */
export function workOf(steps: readonly Step[]): Exclude<Step, { kind: 'loop' }>[] {
  return steps.flatMap((step) => (step.kind === 'loop' ? workOf(step.body) : [step]));
}
