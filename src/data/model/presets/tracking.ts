// The benchmarks of Li and Coates, "Particle filtering with invertible particle flow" (2017).
import { knob, wholeKnob } from '../../knob';
import type { ModelFile } from '../model-file';
import { byName, numbered, type ModelPreset } from './preset';

const CREDIT = 'After Li and Coates, “Particle filtering with invertible particle flow”, 2017';
const STARTS = [
  [12, 6, 0.001, 0.001],
  [32, 32, -0.001, -0.005],
  [20, 13, -0.1, 0.01],
  [15, 35, 0.002, 0.002],
];
const PRIOR_SD = [10, 10, 1, 1];
const FIELD = 40;

export const acoustic: ModelPreset<'targets' | 'noise' | 'rows'> = {
  title: 'Targets heard by 25 microphones',
  credit: CREDIT,
  knobs: {
    targets: wholeKnob('Targets', 4, 1, 4, 'Each adds a position and a velocity to the state.'),
    noise: knob('Sensor noise', 0.1, 0.01, 10, 'The sd of each microphone’s reading.'),
    rows: wholeKnob('Rows', 40, 2, 60, 'How many steps to simulate.'),
  },
  build({ targets, noise, rows }, normal) {
    const ids = numbered('', targets);
    const states = ids.flatMap((k) => [`x${k}`, `y${k}`, `u${k}`, `v${k}`]);
    const start = STARTS.flat();
    const sensors = Array.from({ length: 25 }, (_, s): [number, number] => [
      10 * (s % 5),
      10 * Math.floor(s / 5),
    ]);
    // The small constant keeps the slope finite on top of a sensor.
    const loudness = ([x, y]: [number, number]): string =>
      ids.map((k) => `10/(sqrt((x${k} - ${x})^2 + (y${k} - ${y})^2 + 1e-12) + 0.1)`).join(' + ');
    /** The same covariance of (position, velocity) on each axis of each target. */
    const perAxis = (block: number[][]): number[][] =>
      states.map((_, i) =>
        states.map((__, j) => (i >> 2 === j >> 2 && i % 2 === j % 2 ? block[(i >> 1) % 2][(j >> 1) % 2] : 0)),
      );
    const guess = (i: number): number => {
      const value = start[i] + PRIOR_SD[i % 4] * normal();
      return i % 4 >= 2 || (value >= 0 && value <= FIELD) ? value : guess(i);
    };
    return {
      model: {
        states,
        transition: byName(states, (name, i) => (i % 4 < 2 ? `${name} + ${states[i + 2]}` : name)),
        observation: byName(numbered('s', 25), (_, s) => loudness(sensors[s])),
        processCov: perAxis([
          [3, 0.1],
          [0.1, 0.03],
        ]),
        observationSd: noise,
        initial: byName(states, (_, i) => ({ mean: guess(i), sd: PRIOR_SD[i % 4] })),
        startsBefore: true,
        planes: ids.map((k) => [`x${k}`, `y${k}`]),
        landmarks: sensors,
        rows,
      },
      truth: {
        processCov: perAxis([
          [0.05 / 3, 0.025],
          [0.025, 0.05],
        ]),
        initial: byName(states, (_, i) => ({ mean: start[i], sd: 0 })),
      },
      confined: {
        groups: ids.map((_, k) => [4 * k, 4 * k + 1, 4 * k + 2, 4 * k + 3]),
        range: [2, FIELD - 2],
      },
    };
  },
};

function sensorGrid(
  side: number,
  rows: number,
  reading: (state: string) => string,
): { model: ModelFile; cov: number[][] } {
  const states = numbered('x', side * side);
  const squaredDistance = (i: number, j: number): number =>
    ((i % side) - (j % side)) ** 2 + (Math.floor(i / side) - Math.floor(j / side)) ** 2;
  const model = {
    states,
    transition: byName(states, (name) => `0.9*${name}`),
    observation: byName(numbered('z', states.length), (_, i) => reading(states[i])),
    initial: byName(states, () => ({ mean: 0, sd: 0 })),
    startsBefore: true,
    rows,
  };
  return {
    model,
    cov: states.map((_, i) =>
      states.map((__, j) => 3 * Math.exp(-squaredDistance(i, j) / 20) + (i === j ? 0.01 : 0)),
    ),
  };
}

const side = wholeKnob('Grid side', 8, 2, 20, 'The state has one entry for each sensor of the square grid.');
const rows = wholeKnob('Rows', 10, 2, 1000, 'How many steps to simulate.');

export const sensorNetwork: ModelPreset<'side' | 'noise' | 'rows'> = {
  title: 'A grid of sensors in a smooth field',
  credit: CREDIT,
  knobs: { side, noise: knob('Sensor noise', 1, 0.01, 10, 'The sd of a reading.'), rows },
  build(knobs) {
    const { model, cov } = sensorGrid(knobs.side, knobs.rows, (state) => state);
    return { model: { ...model, processCov: cov, observationSd: knobs.noise } };
  },
};

export const countNetwork: ModelPreset<'side' | 'rows'> = {
  title: 'A grid of counters in a skewed, heavy-tailed field',
  credit: CREDIT,
  knobs: { side: { ...side, value: 12 }, rows },
  build(knobs) {
    const { model, cov } = sensorGrid(knobs.side, knobs.rows, (state) => `exp(${state}/3)`);
    return {
      model: {
        ...model,
        processNoise: { kind: 'student-t', dof: 7, skew: 0.3, cov },
        observationNoise: { kind: 'poisson' },
      },
    };
  },
};
