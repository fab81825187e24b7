import { leastSquares } from '../../../src/blocks/least-squares';
import { momentsOf } from '../../../src/data/statistics';
import {
  concat,
  evaluate,
  full,
  HostRandom,
  matmul,
  mean,
  square,
  sub,
  sum,
  tensor,
  transpose,
  wasmBackend,
} from '../../../src/engine';
import { rfGpSsm } from '../../../src/methods/dynamics/rf-gp-ssm';
import { openStream } from '../../../src/notebook/stream';
import { atMost, onMean, type Experiment, type Figures } from '../experiment';
import { quickOnPlants } from './quick';
import { catalogSeries } from './series';

const SMALL = { members: 30, particles: 100, scaling: 'none' };
const LINES = {
  actuator: [0.34, 0.295],
  ballbeam: [0.33, 0.107],
  drive: [0.62, 0.417],
  'gas-furnace': [0.45, 0.41],
  dryer: [0.33, 0.273],
};

/** Standardised by the first half, and scored one step ahead on the second, while still learning. */
async function oneStep(id: string, seed: number): Promise<Figures> {
  const { targets, controls } = (await catalogSeries(id)).data.series;
  const half = targets[0].values.length >> 1;
  const [y, u] = [targets[0], controls[0]].map(({ values }) => {
    const { mean: centre, sd } = momentsOf(values.subarray(0, half));
    return values.map((value) => (value - centre) / sd);
  });
  using stream = await openStream('rf-gp-ssm', {
    targets: ['y'],
    controls: ['u'],
    preset: 'paper',
    settings: { ...SMALL, warmUp: half >> 1 },
    seed,
  });
  const squares = [0, 0, 0];
  for (const [t, value] of y.entries()) {
    const { prediction, baselines } = await stream.push({ y: value, u: u[t] });
    if (t >= half)
      [prediction.y.mean, baselines.persistence.y, baselines.arx.y].forEach(
        (guess, k) => (squares[k] += (value - guess) ** 2),
      );
  }
  const [rmse, persistence, arx] = squares.map((total) => Math.sqrt(total / (y.length - half)));
  return { rmse, persistence, arx };
}

/** The share of the variance of `truth` that an affine map of `from` explains. Both are [times][entries]. */
async function explained(from: number[][], truth: number[][]): Promise<number> {
  const [X, Y] = [from, truth].map((rows) => transpose(tensor(rows.flat(), [rows.length, rows[0].length])));
  const design = concat([X, full([1, from.length], 1)]);
  const errors = [matmul(leastSquares(design, Y, 1e-9), design), mean(Y, 1, { keepAxis: true })].map((fit) =>
    sum(square(sub(Y, fit))),
  );
  const [[left], [total]] = await evaluate(wasmBackend('float64'), errors);
  return 1 - left / total;
}

/** The paper's two-layer system, with noise variances of 0.001. The last 500 of 2,000 samples are scored. */
async function deep(seed: number): Promise<Figures> {
  const { sin, cos } = Math;
  const random = new HostRandom(seed, 'deep system');
  const noisy = (values: number[]): number[] =>
    values.map((value) => value + Math.sqrt(0.001) * random.normal());
  const targets = ['a', 'b', 'c', 'd'];
  using stream = await openStream('rf-gp-ssm', {
    targets,
    preset: 'paper',
    settings: { layers: '2,3', members: 10, particles: 100, warmUp: 1000, fusionWindow: 500 },
    seed,
  });
  const history: number[][][] = [[], [], []];
  for (let t = 0, [p, q] = [0, 0]; t < 2000; t++) {
    [p, q] = noisy([0.9 * p + 0.5 * sin(p), 0.5 * sin(p) + 0.9 * q]);
    const [a, b, c] = noisy([1.8 * cos(p) - 0.7 * sin(p), 0.5 * p - 1.3 * sin(q), 2 * p - 0.4 * q]);
    const y = noisy([0.01 * a * a + 1.2 * c, 1.2 * sin(a) - 0.5 * b + 0.7 * c, a * b, (5 * b) / (1 + b * b)]);
    await stream.push(Object.fromEntries(targets.map((name, j) => [name, y[j]])));
    if (t >= 1500) [[p, q], [a, b, c], y].forEach((row, k) => history[k].push(row));
  }
  const frames =
    (
      await stream.view(
        targets.map(() => Float64Array.of(0)),
        0,
      )
    )?.pictures[0].frames ?? [];
  const figures: Figures = {};
  for (const [l, { layers = [] }] of frames.entries()) {
    figures[`R² of layer ${l + 1}`] = await explained(
      history[l].map((_, t) => layers.map(({ y }) => y[t])),
      history[l],
    );
    figures[`from the readings ${l + 1}`] = await explained(history[2], history[l]);
  }
  return figures;
}

export const rfExperiments: Experiment[] = [
  ...Object.entries(LINES).map(([id, [limit, published]]): Experiment => ({
    protocol: `${id}, one step, standardised; \`paper\` members=30 particles=100`,
    seeds: 3,
    targets: { rmse: onMean(atMost(limit, published)), persistence: {}, arx: {} },
    run: (seed) => oneStep(id, seed),
  })),
  {
    protocol: 'Two-layer system; `paper` layers=2,3 members=10 particles=100',
    seeds: 3,
    targets: {
      'R² of layer 1': {},
      'from the readings 1': {},
      'R² of layer 2': {},
      'from the readings 2': {},
    },
    run: deep,
  },
  quickOnPlants(rfGpSsm),
];
