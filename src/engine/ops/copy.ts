// Moves of memory, from which concat, scan and the hand-over of state are made.
import copyShader from '../../../shaders/common/copy.wgsl?raw';
import countShader from '../../../shaders/common/count.wgsl?raw';
import rowShader from '../../../shaders/common/copy-row.wgsl?raw';
import type { PlanBuilder } from '../plan/builder';
import type { Region } from '../plan/plan';
import twin from './copy.as?wasm';

interface Block {
  from: Region;
  to: Region;
  rows: number;
  width: number;
  toStride: number;
}

/** Copies contiguous rows to rows that lie `toStride` elements apart. */
export function copyBlock(plan: PlanBuilder, { from, to, rows, width, toStride }: Block): void {
  const words = plan.wordsPerElement(from.slot.dtype);
  plan.launch({
    shader: copyShader,
    threads: rows * width,
    twin: [twin, 'copyBlock'],
    args: { source: from, destination: to, rows, width: width * words, stride: toStride * words },
  });
}

export function copy(plan: PlanBuilder, from: Region, to: Region): void {
  copyBlock(plan, { from, to, rows: 1, width: to.size, toStride: 0 });
}

/** Copies as if all at once, so that a source may also be a destination. */
export function assign(plan: PlanBuilder, sources: readonly Region[], destinations: readonly Region[]): void {
  const overwritten = new Set(destinations.map((region) => region.slot));
  const safe = sources.map((source, i) => {
    if (source.slot === destinations[i].slot) return undefined;
    if (!overwritten.has(source.slot)) return source;
    const spare = plan.allocate(source.size, source.slot.dtype);
    copy(plan, source, spare);
    return spare;
  });
  safe.forEach((source, i) => source && copy(plan, source, destinations[i]));
}

/** Moves row number `counter` of a table into `row` (load), or the other way (store). */
export function moveRow(
  plan: PlanBuilder,
  direction: 'load' | 'store',
  table: Region,
  row: Region,
  counter: Region,
): void {
  const width = row.size * plan.wordsPerElement(row.slot.dtype);
  plan.launch({
    shader: rowShader,
    threads: row.size,
    twin: [twin, 'copyRow'],
    args: { table, row, counter, width, storing: Number(direction === 'store') },
  });
}

/** counter ← keep · counter + amount, modulo 2³². */
export function count(plan: PlanBuilder, counter: Region, keep: 0 | 1, amount: number): void {
  plan.launch({ shader: countShader, threads: 1, twin: [twin, 'count'], args: { counter, keep, amount } });
}
