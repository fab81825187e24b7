import { median } from 'd3';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { plants } from '../src/data/series/plants';
import { nodeHost } from '../src/cli/host';
import type { Settings } from '../src/methods/method';
import { methodById, onlineMethods } from '../src/methods/registry';
import { dataCellOf, runCells } from '../src/notebook/document';
import { openStream } from '../src/notebook/stream';
import { HostRandom } from '../src/engine';
import { demos } from '../src/ui/gallery/demos';
import { World } from '../src/ui/streams/world';

const [SAMPLES, BLOCK] = [100_000, 2000];
const MOST_SLOWDOWN = 1.3;
const MOST_MEGABYTES_GAINED = 5;
/** Only the length of the stream is under test. */
const LIGHTER: Partial<Record<string, Settings>> = { 'rf-gp-ssm': { members: 4 } };
const FEWEST_PER_SECOND = 60;

function megabytesInUse(): number {
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

async function isFlat(id: string): Promise<boolean> {
  const plant = plants.get('heater');
  if (!plant) throw new Error('There is no heater');
  const random = new HostRandom(0);
  using stream = await openStream(id, {
    targets: ['y'],
    controls: ['u'],
    backend: 'wasm',
    settings: LIGHTER[id],
  });
  const [times, sizes]: number[][] = [[], []];
  let [state, u] = [plant.start, 0];
  for (let done = 0; done < SAMPLES; done += BLOCK) {
    const started = performance.now();
    for (let i = 0; i < BLOCK; i++) {
      if (i % 8 === 0) u = random.uniform(0, 100);
      state = plant.step(state, u, random);
      await stream.push({ u, y: plant.read(state)[0] + 0.2 * random.normal() });
    }
    times.push((performance.now() - started) / BLOCK);
    sizes.push(megabytesInUse());
  }
  const ends = (values: number[]): number[] =>
    [values.slice(1, 6), values.slice(-5)].map((some) => median(some) ?? NaN);
  const [[early, late], [before, after]] = [times, sizes].map(ends);
  console.log(
    `  ${id}: ${early.toFixed(2)} ms a sample at the start and ${late.toFixed(2)} at the end; memory changes by ${(after - before).toFixed(1)} MB`,
  );
  return late <= MOST_SLOWDOWN * early && after - before <= MOST_MEGABYTES_GAINED;
}

/** The worker's whole job: two samples, and then the field and the forecasts for a frame. */
async function demosKeepUp(): Promise<boolean> {
  let keepsUp = true;
  for (const { id, notebook } of demos) {
    const [cell] = runCells(notebook);
    const source = cell && methodById(cell.method).isOnline && dataCellOf(notebook, cell).source;
    if (!source || source.kind !== 'catalog' || !plants.get(source.id)?.reverse) continue;
    const world = await World.open({ ...cell, backend: 'wasm' }, source.id, nodeHost());
    await world.advance(300, true);
    const started = performance.now();
    for (let frame = 0; frame < 100; frame++) await world.advance(2, true);
    const rate = 200_000 / (performance.now() - started);
    console.log(
      `  the ${id} demo: ${rate.toFixed(0)} samples a second, with a frame for every two (at least ${FEWEST_PER_SECOND})`,
    );
    keepsUp &&= rate >= FEWEST_PER_SECOND;
  }
  return keepsUp;
}

export async function streams(): Promise<boolean> {
  console.log(`Streams of ${SAMPLES} samples`);
  const verdicts = [await demosKeepUp()];
  for (const id of onlineMethods()) verdicts.push(await isFlat(id));
  return !verdicts.includes(false);
}
