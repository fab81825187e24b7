import { knob, wholeKnob } from '../../knob';
import type { ModelPreset } from './preset';

const rows = wholeKnob('Rows', 100, 2, 10_000, 'How many steps to simulate.');

export const localLevel: ModelPreset<'rows' | 'drift' | 'noise'> = {
  title: 'A drifting level',
  credit: 'The local level model of Durbin and Koopman, “Time Series Analysis by State Space Methods”',
  knobs: {
    drift: knob('True drift', 0.4, 0.001, 100, 'The sd of the level’s steps. The model has to learn it.'),
    noise: knob('True noise', 1.2, 0.001, 100, 'The sd of a reading. The model has to learn it.'),
    rows,
  },
  build: (knobs) => ({
    model: {
      states: ['level'],
      parameters: { q: { start: 2, learn: true }, r: { start: 0.4, learn: true } },
      transition: { level: 'level' },
      observation: { y: 'level' },
      processSd: { level: 'q' },
      observationSd: { y: 'r' },
      initial: { level: { mean: 0, sd: 10 } },
      rows: knobs.rows,
    },
    truth: { parameters: { q: knobs.drift, r: knobs.noise } },
  }),
};

export const pendulum: ModelPreset<'rows' | 'noise'> = {
  title: 'A pendulum seen from the side',
  credit: 'After Särkkä, “Bayesian Filtering and Smoothing”',
  knobs: { noise: knob('Noise', 0.1, 0.001, 10, 'The sd of a reading.'), rows },
  build: (knobs) => ({
    model: {
      states: ['angle', 'speed'],
      parameters: { g: 9.81, dt: 0.05 },
      transition: { angle: 'angle + dt*speed - dt^2*g*sin(angle)', speed: 'speed - dt*g*sin(angle)' },
      observation: { y: 'sin(angle)' },
      processSd: { angle: 0.01, speed: 0.05 },
      observationSd: { y: knobs.noise },
      initial: { angle: { mean: 1.2, sd: 0.2 }, speed: { mean: 0, sd: 0.3 } },
      rows: knobs.rows,
    },
  }),
};

export const beacons: ModelPreset<'rows' | 'noise' | 'turn'> = {
  title: 'A vehicle ranged from two beacons',
  credit: 'A coordinated turn with range measurements',
  knobs: {
    noise: knob('Range noise', 0.5, 0.001, 10, 'The sd of a measured distance.'),
    turn: knob('Turn', 0.15, -1, 1, 'Radians per step.'),
    rows: { ...rows, value: 36 },
  },
  build: (knobs) => ({
    model: {
      states: ['x', 'y', 'u', 'v'],
      parameters: { omega: knobs.turn },
      transition: {
        x: 'x + u',
        y: 'y + v',
        u: 'cos(omega)*u - sin(omega)*v',
        v: 'sin(omega)*u + cos(omega)*v',
      },
      observation: { west: 'sqrt((x + 8)^2 + y^2)', east: 'sqrt((x - 8)^2 + y^2)' },
      processSd: { x: 0.25, y: 0.25, u: 0.06, v: 0.06 },
      observationSd: knobs.noise,
      initial: {
        x: { mean: 0, sd: 1.5 },
        y: { mean: 8, sd: 1.5 },
        u: { mean: 1.2, sd: 0.2 },
        v: { mean: 0, sd: 0.2 },
      },
      landmarks: [
        [-8, 0],
        [8, 0],
      ],
      rows: knobs.rows,
    },
  }),
};
