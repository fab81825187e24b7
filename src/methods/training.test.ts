import { expect, test } from 'vitest';
import { Memory } from './memory';
import { watchTraining } from './training';

/** Counts its steps. It reports after the first, the tenth and the last. */
function counting(memory) {
  let count = 0;
  const program = {
    run: async (times) => void (count += times),
    output: async () => ({ objective: Float64Array.of(count) }),
    snapshot: () => count,
    restore: (saved) => void (count = saved),
  };
  const report = ({ objective }) => ({ values: { count: objective[0] } });
  return watchTraining(program, { phase: '', steps: 20, stepsPerPause: 4, cure: '', report, memory });
}

test('training pauses between distant reports, and goes on from a checkpoint at a pause', async () => {
  const [seen, memory] = [[], new Memory()];
  const first = counting(memory);
  while (seen.length < 2) seen.push((await first.next()).value);
  for await (const progress of counting(new Memory(await memory.recollect()))) seen.push(progress);
  expect(seen.map(({ step }) => step)).toEqual([1, 5, 9, 10, 14, 18, 20]);
  expect(seen.flatMap(({ values }) => values?.count ?? [])).toEqual([1, 10, 20]);
});
