import { textFile } from '../src/data/source-file';
import { filtering } from '../src/tasks/filtering';
import { fitOn } from './node-problems';

/** Rows of readings become a series file; without them the model is simulated. */
export async function filterData(model, readings, seed = 0) {
  const files = { model: textFile('model.json', JSON.stringify(model)) };
  if (readings) {
    const lines = readings.map((row, t) => [t, ...row.map((value) => (Number.isNaN(value) ? '' : value))]);
    files.series = textFile('series.csv', [['time', ...Object.keys(model.observation)], ...lines].join('\n'));
  }
  return {
    data: await filtering.read({ files, target: [], controls: [], seed, logs: [] }),
    split: { share: 0 },
  };
}

export async function runFilter(method, loaded, backend, settings = {}, choices = {}) {
  const result = await fitOn(method, loaded, backend, { settings, ...choices });
  return {
    ...result,
    mean: result.rows.flatMap((row) => [...row.mean]),
    sd: result.rows.flatMap((row) => [...row.variance].map(Math.sqrt)),
  };
}

/** The root mean square distance between two filters' means, in the reference's standard deviations. */
export function distance(result, reference) {
  return Math.sqrt(
    result.mean.reduce((total, value, i) => total + ((value - reference.mean[i]) / reference.sd[i]) ** 2, 0) /
      result.mean.length,
  );
}

export const LINEAR = {
  states: ['a', 'b'],
  transition: { a: '0.8*a + 0.3*b + 0.1', b: '-0.2*a + 0.7*b' },
  observation: { y: 'a + 0.5*b', z: 'b - 1' },
  processCov: [
    [0.5, 0.1],
    [0.1, 0.3],
  ],
  observationCov: [
    [0.4, -0.1],
    [-0.1, 0.6],
  ],
  initial: { a: { mean: 1, sd: 1 }, b: { mean: -1, sd: 0.7 } },
};

/** The same model as matrices. */
export const LINEAR_MATRICES = {
  m1: [1, -1],
  P1: [
    [1, 0],
    [0, 0.49],
  ],
  step: {
    A: [
      [0.8, 0.3],
      [-0.2, 0.7],
    ],
    b: [0.1, 0],
    Q: LINEAR.processCov,
    H: [
      [1, 0.5],
      [0, 1],
    ],
    d: [0, -1],
    R: LINEAR.observationCov,
  },
};

export const READINGS = [
  [0.9, -1.7],
  [NaN, -2.4],
  [NaN, NaN],
  [0.3, -0.6],
  [1.4, NaN],
];
