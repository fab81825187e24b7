// Which pieces of work must wait for which, judged by the slots that they read and write.
import copyRow from '../../../shaders/common/copy-row.wgsl?raw';
import copy from '../../../shaders/common/copy.wgsl?raw';
import type { Slot } from '../plan/plan';
import type { ShaderLaunch } from './variants';

/** Words `start` to `end` of each run of `stride` words. */
interface Band {
  start: number;
  end: number;
  stride: number;
}

export interface Access {
  slot: Slot;
  isWrite: boolean;
  /** Known for copies, so that the parts of a concatenation can be written together. */
  band?: Band;
}

/** A kernel that does not say what it writes may write anything. */
function writtenBy({ shader, args }: ShaderLaunch): string[] {
  if (shader === copyRow) return [args.storing ? 'table' : 'row'];
  return /^\/\/ Writes: (.*)$/m.exec(shader)?.[1].trim().split(', ') ?? Object.keys(args);
}

export function accessesOf(launch: ShaderLaunch): Access[] {
  const written = writtenBy(launch);
  const { width, stride } = launch.args as Record<string, number>;
  return Object.entries(launch.args).flatMap(([name, arg]) => {
    if (typeof arg === 'number') return [];
    const isWrite = written.includes(name);
    const band =
      isWrite && launch.shader === copy ? { start: arg.offset, end: arg.offset + width, stride } : undefined;
    return [{ slot: arg.slot, isWrite, band }];
  });
}

function areApart(a: Band | undefined, b: Band | undefined): boolean {
  if (!a || !b || a.stride !== b.stride) return false;
  return (a.end <= b.start || b.end <= a.start) && Math.max(a.end, b.end) <= a.stride;
}

/** For each piece of work, the earlier ones that must end before it starts. */
export function hazardsAmong(work: readonly (readonly Access[])[]): Set<number>[] {
  const history = new Map<Slot, Record<'reads' | 'writes', { by: number; band?: Band }[]>>();
  return work.map((accesses, by) => {
    const needs = new Set<number>();
    for (const { slot, isWrite, band } of accesses) {
      const past = history.get(slot) ?? { reads: [], writes: [] };
      history.set(slot, past);
      for (const write of past.writes) if (!areApart(write.band, band)) needs.add(write.by);
      if (isWrite) for (const read of past.reads) needs.add(read.by);
      // Whatever waits for a write of the whole slot has waited for all before it.
      if (isWrite && !band) history.set(slot, { reads: [], writes: [{ by }] });
      else past[isWrite ? 'writes' : 'reads'].push({ by, band });
    }
    needs.delete(by);
    return needs;
  });
}
