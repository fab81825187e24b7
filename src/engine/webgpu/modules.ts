// A module is the kernels that one pipeline holds. Launches of any of them can share a dispatch.
import copyRow from '../../../shaders/common/copy-row.wgsl?raw';
import copy from '../../../shaders/common/copy.wgsl?raw';
import count from '../../../shaders/common/count.wgsl?raw';
import prelude from '../../../shaders/common/prelude.wgsl?raw';
import reduce from '../../../shaders/common/reduce.wgsl?raw';
import threefry from '../../../shaders/common/threefry.wgsl?raw';
import reorder from '../../../shaders/message-passing/reorder.wgsl?raw';
import type { Tuning } from './tuning';

export type Module = readonly string[];

/** Nearly every plan has many small launches of these. */
const HOUSEKEEPING: Module = [copy, copyRow, count, reduce, threefry, reorder];
/** Compilers slow down on long functions, and a module takes the registers of its largest kernel. */
const MOST_LINES = 400;
const LANES = { direct: 64, looped: 4 };
/** Looped threads still make this many workgroups, to keep several cores busy. */
const FEWEST_GROUPS = 8;
/** A software adapter steps through every kernel of a module for each lane, which only a long loop repays. */
const LOOP = { shortestShared: 32, longest: 256 };

/** Which module holds each kernel. A kernel stays where it was first put, so it is compiled once. */
export class Modules {
  private readonly homes = new Map(HOUSEKEEPING.map((shader) => [shader, HOUSEKEEPING]));

  /** Packs into shared modules those that have none yet. They may declare nothing but `Params` and `run`. */
  pack(shaders: readonly string[]): void {
    let [module, lines]: [string[], number] = [[], 0];
    for (const shader of shaders) {
      if (this.homes.has(shader)) continue;
      const { length } = shader.split('\n');
      if (length > MOST_LINES / 2) continue;
      if (lines + length > MOST_LINES) [module, lines] = [[], 0];
      module.push(shader);
      lines += length;
      this.homes.set(shader, module);
    }
  }

  of(shader: string): Module {
    const module = this.homes.get(shader) ?? [shader];
    this.homes.set(shader, module);
    return module;
  }
}

const fieldLists = new Map<string, string[]>();

/** The names in a kernel's `Params`, in order. */
export function fieldsOf(shader: string): string[] {
  const fields =
    fieldLists.get(shader) ??
    /struct Params \{([^}]*)\}/.exec(shader.replaceAll(/\/\/.*/g, ''))?.[1].match(/\w+(?=:)/g);
  if (!fields) throw new Error('A kernel has no Params struct');
  fieldLists.set(shader, fields);
  return fields;
}

function hasBarriers(shader: string): boolean {
  return shader.includes('fn runGroup(');
}

/** How many of a launch's threads one workgroup serves. */
export function spanOf(module: Module, threads: number, tuning: Tuning): number {
  if (module.some(hasBarriers)) return 1;
  if (tuning.threads === 'direct') return LANES.direct;
  const even = Math.ceil(threads / (LANES.looped * FEWEST_GROUPS));
  return LANES.looped * Math.min(LOOP.longest, Math.max(even, module.length > 1 ? LOOP.shortestShared : 1));
}

function callOf(shader: string, k: number, tuning: Tuning): string {
  const words = fieldsOf(shader).map((_, i) => `launches[at + ${i}u]`);
  const parameters = `let p = Params${k}(${words.join(', ')});`;
  if (hasBarriers(shader)) return `${parameters} runGroup(first, lane, p);`;
  if (tuning.threads === 'direct') return `${parameters} run${k}(first + lane, p);`;
  return `${parameters} for (var i = first + lane; i < end; i += LANES) { run${k}(i, p); }`;
}

export function sourceOf(module: Module, tuning: Tuning): string {
  const isCooperative = module.some(hasBarriers);
  const cases = module.map(
    (shader, k) => `    ${k === 0 ? 'default' : `case ${k}u`}: { ${callOf(shader, k, tuning)} }`,
  );
  return `const LANES = ${LANES[isCooperative ? 'direct' : tuning.threads]}u;
${prelude}
${module.map((shader, k) => shader.replaceAll(/\bParams\b|\brun(?=\()/g, `$&${k}`)).join('\n')}
fn runKernel(kernel: u32, at: u32, first: u32, end: u32, lane: u32) {
  if (${isCooperative ? 'first' : 'first + lane'} >= end) { return; }
  switch (kernel) {
${cases.join('\n')}
  }
}`;
}
