// A module is the kernels that one pipeline holds. Launches of any of them can share a dispatch.
import copyRow from '../../../shaders/common/copy-row.wgsl?raw';
import copy from '../../../shaders/common/copy.wgsl?raw';
import count from '../../../shaders/common/count.wgsl?raw';
import reduce from '../../../shaders/common/reduce.wgsl?raw';
import threefry from '../../../shaders/common/threefry.wgsl?raw';
import reorder from '../../../shaders/message-passing/reorder.wgsl?raw';
import type { Tuning } from './tuning';

export type Module = readonly string[];

/** Nearly every plan has many small launches of these. */
const HOUSEKEEPING: Module = [copy, copyRow, count, reduce, threefry, reorder];
/** Compilers slow down on long functions, and a module takes the registers of its largest kernel. */
const MOST_LINES = { direct: 400, looped: 60 };

/** Which module holds each kernel. A kernel stays where it was first put, so it is compiled once. */
export class Modules {
  private readonly homes = new Map(HOUSEKEEPING.map((shader) => [shader, HOUSEKEEPING]));

  /** Packs into shared modules those that have none yet. They may declare nothing but `Params` and `run`. */
  pack(shaders: readonly string[], tuning: Tuning): void {
    const most = MOST_LINES[tuning.threads];
    let [module, lines]: [string[], number] = [[], 0];
    for (const shader of shaders) {
      if (this.homes.has(shader)) continue;
      const { length } = shader.split('\n');
      if (length > most / 2) continue;
      if (lines + length > most) [module, lines] = [[], 0];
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

export function hasBarriers(module: Module): boolean {
  return module[0].includes('fn runGroup(');
}

/**
 * Whether each kernel has one fixed place for its parameters, and so at most one launch in a dispatch.
 * A software adapter compiles that twice as fast as a table of launches, and its dispatches are cheap.
 */
export function hasFixedPlaces(module: Module, tuning: Tuning): boolean {
  return tuning.threads === 'looped' && module !== HOUSEKEEPING && !hasBarriers(module);
}
