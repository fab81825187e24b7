// Tells whether data holds the same numbers as before, however its files were saved.
import type { Task, TaskTypes } from '../tasks/task';

/** 64 bits of all the numbers that a method could see. It guards against accidents, and not against forgery. */
export function digestOf<T extends TaskTypes>(task: Task<T>, data: T['data']): string {
  const number = new Float64Array(1);
  const words = new Uint32Array(number.buffer);
  let [low, high] = [1, 2];
  const seen = new Set<object>();

  function mix(value: number): void {
    // A NaN has many bit patterns, and 0 has two.
    number[0] = Number.isNaN(value) ? Number.MAX_VALUE : value + 0;
    const both = words[0] ^ Math.imul(words[1], 0x9e3779b1);
    low = Math.imul(low ^ (low >>> 15) ^ both, 0x85ebca6b) + 1;
    high = Math.imul(high ^ (high >>> 13) ^ words[1], 0xc2b2ae35) + low;
  }
  function visit(value: unknown): void {
    if (typeof value === 'number') return mix(value);
    if (typeof value !== 'object' || value === null || seen.has(value)) return;
    seen.add(value);
    if (ArrayBuffer.isView(value)) (value as Float64Array).forEach(mix);
    else Object.values(value).forEach(visit);
  }

  visit(task.problem(data, task.split(data, { split: { share: 0 }, seed: 0, isTrained: true })));
  return [low, high].map((word) => (word >>> 0).toString(16)).join('-');
}
