// The benchmarks of chapter 3 of Pal's thesis (McGill, 2022).
import { knob, wholeKnob } from '../../knob';
import type { ModelFile } from '../model-file';
import { byName, numbered, type ModelPreset } from './preset';

type Knobs = 'dimension' | 'separation' | 'noise' | 'rows';

interface Benchmark {
  title: string;
  dimension: number;
  separation: number;
  processSd: number;
  transition: (states: readonly string[], i: number) => string;
  reading: (state: string) => string;
}

function threeModes(separation: number, sd: number): ModelFile['processNoise'] {
  return {
    kind: 'mixture',
    components: [-separation, 0, separation].map((mean) => ({ weight: 1, mean, sd })),
  };
}

function benchmark({
  title,
  dimension,
  separation,
  processSd,
  transition,
  reading,
}: Benchmark): ModelPreset<Knobs> {
  return {
    title,
    credit:
      'After Pal, “Monte Carlo Algorithms for Nonlinear Filtering, Bayesian Graph Neural Networks, and Probabilistic Forecasting”, 2022',
    knobs: {
      dimension: wholeKnob('Dimension', dimension, 1, 400, 'The number of states, and of sensors.'),
      separation: knob(
        'Mode separation',
        separation,
        0,
        20,
        'At each step all sensors share a bias of minus this, 0 or plus this.',
      ),
      noise: knob('Sensor noise', 0.1, 0.01, 10, 'The sd of a reading within one mode.'),
      rows: wholeKnob('Rows', 50, 2, 1000, 'How many steps to simulate.'),
    },
    build(knobs) {
      const states = numbered('x', knobs.dimension);
      return {
        model: {
          states,
          transition: byName(states, (_, i) => transition(states, i)),
          observation: byName(numbered('z', states.length), (_, i) => reading(states[i])),
          processNoise: threeModes(1, processSd),
          observationNoise: threeModes(knobs.separation, knobs.noise),
          initial: byName(states, () => ({ mean: 0, sd: 1 })),
          startsBefore: true,
          rows: knobs.rows,
        },
        truth: { initial: byName(states, () => ({ mean: 0, sd: 0 })) },
      };
    },
  };
}

export const linearMixture = benchmark({
  title: 'A linear system with switching biases',
  dimension: 64,
  separation: 5,
  processSd: 1,
  transition: (states, i) => `0.9*${states[i]}`,
  reading: (state) => state,
});

export const nonlinearMixture = benchmark({
  title: 'A non-linear system with switching biases',
  dimension: 144,
  separation: 3,
  processSd: 0.5,
  transition: (states, i) =>
    `0.5*${states[i]} + 8*cos(1.2*t) + 2.5*${states[i + 1] ?? states[i]}/(1 + ${states[i - 1] ?? states[i]}^2)`,
  reading: (state) => `${state}^2/20`,
});
