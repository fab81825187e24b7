import { textFile } from '../src/data/source-file';
import { wasmBackend, type Backend } from '../src/engine';
import { methodById } from '../src/methods/registry';
import { resolveSettings } from '../src/methods/settings';
import { filtering } from '../src/tasks/filtering';
import { millisecondsPerStep } from './timing';

async function costOf(id: string, particles: number): Promise<{ milliseconds: number; bytes: number }> {
  const data = await filtering.read({
    files: { model: textFile('beacons', '{ "preset": "beacons" }') },
    target: [],
    controls: [],
    seed: 0,
    logs: [],
  });
  const problem = filtering.problem(data, filtering.split(data, { split: { share: 0 }, seed: 0 }));
  const cpu = wasmBackend();
  let bytes = 0;
  const metered: Backend = {
    ...cpu,
    load: (plan) => {
      bytes = Math.max(bytes, plan.bytes);
      return cpu.load(plan);
    },
  };
  const method = methodById(id);
  using rows = await (
    await method.load()
  ).probe(
    problem,
    resolveSettings(method, 'paper', { particles }),
  )(metered);
  return { milliseconds: await millisecondsPerStep(rows, 3), bytes };
}

/** How one row of a particle filter grows with the particles. Returns whether it met its targets. */
export async function particleScaling(): Promise<boolean> {
  console.log('Ten times the particles, 4 states (at most 12 times the time and the memory)');
  let isMet = true;
  for (const [id, particles] of [
    ['bootstrap', 5000],
    ['pfpf', 500],
  ] as const) {
    const [few, many] = [await costOf(id, particles), await costOf(id, 10 * particles)];
    const growth = [many.milliseconds / few.milliseconds, many.bytes / few.bytes];
    console.log(
      `  ${id} from ${particles}: ${growth[0].toFixed(1)} times the time and ${growth[1].toFixed(1)} times the memory`,
    );
    isMet &&= Math.max(...growth) <= 12;
  }
  return isMet;
}
