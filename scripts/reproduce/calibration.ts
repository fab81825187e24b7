// npm run calibrate -- [METHOD,...]: runs `quick` on three data sets, and rewrites the methods' rows in docs/calibration.md.
import { spring } from '../../bench/scale/files';
import { InputError } from '../../src/data/errors';
import { momentsOf } from '../../src/data/statistics';
import type { Method } from '../../src/methods/method';
import { methodById, methods } from '../../src/methods/registry';
import { DEFAULT_HOLDOUT, type LoadedData } from '../../src/notebook/load-data';
import type { Task, TaskResult } from '../../src/tasks/task';
import { catalogData } from './catalog-data';
import { fitAndScore, readFiles } from './experiment';
import { factorData } from './relations/data';
import { losLoopExcerpt } from './sensors/los-loop';
import { writeRow } from './table';

const PAGE = 'docs/calibration.md';
const AIM = { coverage: [0.85, 0.95], error: 0.1 };

/** A method gets the first three that it takes. */
const DATA: Record<string, string[]> = {
  'node-regression': ['us-unemployment', 'us-deer-habitat', 'wikipedia-chameleon'],
  'node-classification': ['cora', 'citeseer', 'communities'],
  'link-prediction': ['usair', 'celegans', 'us-flights'],
  relations: ['four-factors', 'noisy factors', 'cystic-fibrosis'],
  filtering: ['pendulum', 'beacons', 'sensor-network', 'local-level', 'a linear spring'],
  dynamics: ['heater', 'tanks', 'gas-furnace'],
  'space-time': ['airport-delays', 'small-advection', 'part of los-loop'],
  'network-forecast': ['airport-delays-long', 'short-gpvar', 'part of los-loop'],
  'molecule-property': ['estimated-solubility', 'freesolv', 'esol'],
};

/** One short simulation says little, since its errors come in runs. */
const SIMULATIONS: Record<string, number> = { pendulum: 10, beacons: 10, 'local-level': 10 };

async function load(task: Task, name: string, seed: number): Promise<LoadedData> {
  if (name === 'noisy factors') return factorData({ noise: 2 }, 0);
  if (name !== 'part of los-loop' && name !== 'a linear spring') return catalogData(task, name, seed);
  const { files } =
    name === 'a linear spring'
      ? spring(1000)
      : await losLoopExcerpt(task.id === 'space-time' ? 'space-time' : 'network-forecast', 0);
  const data = await readFiles(task, files);
  return { data, split: { share: DEFAULT_HOLDOUT } };
}

/** Bold where it is outside the aim. */
function figureOf(results: readonly TaskResult[]): string {
  const [{ metrics, calibration }] = results;
  const isInterval = 'coverage90' in metrics || 'stateCoverage90' in metrics;
  const coverage = momentsOf(
    results.map((one) => one.metrics.coverage90 ?? one.metrics.stateCoverage90),
  ).mean;
  const isMet = isInterval
    ? coverage >= AIM.coverage[0] && coverage <= AIM.coverage[1]
    : metrics.calibrationError <= AIM.error;
  const figure = isInterval ? `${(100 * coverage).toFixed(1)}%` : metrics.calibrationError.toFixed(3);
  const lean =
    calibration?.kind === 'probabilities' && !isMet
      ? calibration.confidence > calibration.accuracy
        ? ' too sure'
        : ' too shy'
      : '';
  return `${isMet ? figure : `**${figure}**`}${lean}${calibration ? ` (${calibration.count * results.length})` : ''}`;
}

async function rowFor(method: Method): Promise<string> {
  const cells: string[] = [];
  for (const name of DATA[method.task.id]) {
    if (cells.length === 3) break;
    try {
      const results: TaskResult[] = [];
      for (let seed = 0; seed < (SIMULATIONS[name] ?? 1); seed++)
        results.push(
          await fitAndScore(method, await load(method.task, name, seed), { preset: 'quick', seed }),
        );
      cells.push(`${name}: ${figureOf(results)}`);
      console.log(method.id, cells.at(-1));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.log(method.id, name, error.message);
    }
  }
  return `| \`${method.id}\` | ${[0, 1, 2].map((i) => cells[i] ?? '–').join(' | ')} |`;
}

const [named] = process.argv.slice(2);
for (const method of named?.split(',').map((id) => methodById(id)) ?? methods)
  if (method.task.id in DATA) await writeRow(PAGE, await rowFor(method), 1);
