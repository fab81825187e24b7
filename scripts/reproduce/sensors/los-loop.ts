// Forty neighbouring sensors of Los-loop as a user's CSV files, with some readings kept back.
import { csvFile } from '../../../src/data/catalog/entry';
import { edgesOf } from '../../../src/data/graph';
import type { SourceFile } from '../../../src/data/source-file';
import { HostRandom } from '../../../src/engine';
import type { Method } from '../../../src/methods/method';
import { DEFAULT_HOLDOUT, type LoadedData } from '../../../src/notebook/load-data';
import { gaussianScores } from '../../../src/tasks/gaussian-scores';
import { networkForecast } from '../../../src/tasks/network-forecast';
import type { NetworkForecast } from '../../../src/tasks/network-forecast/types';
import { bestFirst } from '../../../src/tasks/ranking';
import { siteMoments } from '../../../src/tasks/sensors/site-moments';
import { catalogData } from '../catalog-data';
import { atLeast, atMost, fitAndScore, readFiles, type Experiment, type Figures } from '../experiment';

const SENSORS = 40;
const HOUR = 12;
const ROWS = { 'space-time': 200, 'network-forecast': 1100 };

export interface Excerpt {
  files: Record<'series' | 'edges' | 'sites', SourceFile>;
  sites: string[];
  /** [rows, sites]: all the readings, and those that the file shows. */
  truth: Float64Array;
  shown: Float64Array;
}

let whole: Promise<LoadedData<NetworkForecast>> | undefined;

/** The seed picks the place, and the time unless that is the start. For space-time each sensor loses a random hour, and for a forecast all lose the last. */
export async function losLoopExcerpt(
  task: keyof typeof ROWS,
  seed: number,
  isFromStart = false,
): Promise<Excerpt> {
  const {
    values,
    steps,
    layout: { sites: all, positions, graph },
  } = (await (whole ??= catalogData(networkForecast, 'los-loop'))).data;
  if (!positions || !graph) throw new Error('Los-loop has positions and a graph');
  const random = new HostRandom(seed, 'excerpt');
  const below = (count: number): number => Math.floor(random.uniform(0, count));
  const [centre, { x, y }] = [below(all.length), positions];
  const chosen = [
    ...bestFirst(x.map((_, site) => -Math.hypot(x[site] - x[centre], y[site] - y[centre]))).subarray(
      0,
      SENSORS,
    ),
  ];
  const rows = ROWS[task] + (task === 'space-time' ? 0 : HOUR);
  const first = below(steps - rows) * Number(!isFromStart);
  const outages = chosen.map(() => (task === 'space-time' ? below(rows - HOUR) : rows - HOUR));
  const truth = new Float64Array(rows * SENSORS).map(
    (_, cell) => values[(first + Math.floor(cell / SENSORS)) * all.length + chosen[cell % SENSORS]],
  );
  const shown = truth.map((value, cell) => {
    const since = Math.floor(cell / SENSORS) - outages[cell % SENSORS];
    return since >= 0 && since < HOUR ? NaN : value;
  });
  const sites = chosen.map((site) => all[site]);
  const { source, target, weight } = edgesOf(graph);
  const edges = source.flatMap((from, edge) =>
    chosen.includes(from) && chosen.includes(target[edge])
      ? [[all[from], all[target[edge]], weight[edge]]]
      : [],
  );
  const files = {
    series: csvFile(
      'speeds.csv',
      ['time', ...sites],
      Array.from({ length: rows }, (_, row) => [row, ...shown.subarray(row * SENSORS, (row + 1) * SENSORS)]),
    ),
    edges: csvFile('roads.csv', ['source', 'target', 'weight'], edges),
    sites: csvFile(
      'sensors.csv',
      ['id', 'x', 'y'],
      chosen.map((site) => [all[site], x[site], y[site]]),
    ),
  };
  return { files, sites, truth, shown };
}

/** Scores the written predictions of the readings that were kept back. `ratio` is to the RMSE of each site's own mean. */
export function onLosLoopExcerpt(
  method: Method,
  given?: 'edges' | 'sites',
  isFromStart = false,
): (seed: number) => Promise<Figures> {
  return async (seed) => {
    const { files, sites, truth, shown } = await losLoopExcerpt(
      method.task.id as keyof typeof ROWS,
      seed,
      isFromStart,
    );
    const shownFiles = { series: files.series, ...(given && { [given]: files[given] }) };
    const loaded = {
      data: await readFiles(method.task, shownFiles, seed),
      split: { share: DEFAULT_HOLDOUT },
    };
    const { predictions, metrics } = await fitAndScore(method, loaded, { preset: 'quick', seed });
    const own = siteMoments(shown, SENSORS);
    const answers = predictions.rows
      .map(([time, site, mean, sd]) => ({
        cell: Number(time) * SENSORS + sites.indexOf(String(site)),
        mean: Number(mean),
        sd: Number(sd),
      }))
      .filter(({ cell }) => Number.isNaN(shown[cell]))
      .map((answer) => ({ ...answer, truth: truth[answer.cell] }));
    const { rmse, crps, coverage90 } = gaussianScores(answers);
    const constant = gaussianScores(
      answers.map((answer) => ({ ...answer, ...own[answer.cell % SENSORS] })),
    ).rmse;
    return {
      rmse,
      crps,
      coverage90,
      ratio: rmse / constant,
      heldOutRatio: metrics.rmse / metrics.constantRmse,
    };
  };
}

export function losLoopAsUser(method: Method, given?: 'edges' | 'sites'): Experiment {
  return {
    protocol: `40 neighbouring sensors of Los-loop as files, ${method.task.id === 'space-time' ? 'an outage of an hour at each' : 'the next hour'}; quick`,
    seeds: 5,
    targets: { ratio: atMost(0.85), coverage90: atLeast(0.75), rmse: {} },
    run: onLosLoopExcerpt(method, given),
  };
}

/** The same sensors, with the rows that the data set starts with. */
export function losLoopFromStart(method: Method, given?: 'edges' | 'sites'): Experiment {
  return {
    ...losLoopAsUser(method, given),
    protocol: `The first ${ROWS[method.task.id as keyof typeof ROWS].toLocaleString('en-US')} rows of 40 neighbouring sensors of Los-loop, as files; quick`,
    run: onLosLoopExcerpt(method, given, true),
  };
}
