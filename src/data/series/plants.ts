// Simulated machines. Each gives a log of its input and its noisy output.
import { knob, wholeKnob, type Knob } from '../knob';
import { CAR, car, loops, orbit } from './moving-plants';

export const PLANT_HOLDOUT = 0.1;

export interface Draws {
  normal(): number;
  uniform(low: number, high: number): number;
}

export interface Plant {
  title: string;
  credit: string;
  outputs: string[];
  knobs: { rows: Knob; noiseVariance: Knob };
  /** It holds a level drawn from `range` for a number of rows drawn from `hold`. */
  input?: { name: string; range: [number, number]; hold: [number, number] };
  start: number[];
  step(state: number[], input: number, random: Draws): number[];
  read(state: number[]): number[];
  /** For a plant that can be shown live: the state from which it runs the other way. */
  reverse?(state: number[]): number[];
  /** Where the state is one number, its mean next value and the range on which papers score it. */
  truth?: { next: (x: number) => number; range: [number, number] };
}

function knobs(rows: number, variance: number): Plant['knobs'] {
  return {
    rows: wholeKnob('Rows', rows, 50, 200_000, 'The length of the simulated log.'),
    noiseVariance: knob('Noise variance', variance, 0, 100, 'Of the sensor.'),
  };
}

function iterated(
  next: (x: number) => number,
  range: [number, number],
  processSd: number,
): Pick<Plant, 'outputs' | 'start' | 'step' | 'read' | 'truth'> {
  return {
    outputs: ['y'],
    start: [0.5],
    step: ([x], _, random) => [next(x) + processSd * random.normal()],
    read: ([x]) => [x],
    truth: { next, range },
  };
}

const OURS = 'A simulation made for Credence';

export const plants = new Map<string, Plant>(
  Object.entries({
    kink: {
      title: 'A map with a kink',
      credit: 'The benchmark of Lin et al., “Ensemble Kalman filtering meets Gaussian process SSM”, 2024',
      knobs: knobs(600, 0.08),
      ...iterated((x) => 0.8 + (x + 0.2) * (1 - 5 / (1 + Math.exp(-2 * x))), [-3.15, 1.15], 0.05),
    },
    'kink-step': {
      title: 'A map with jumps',
      credit:
        'After Lin, Yin and Maroñas, “Towards flexibility and interpretability of Gaussian process state-space model”, 2023',
      knobs: knobs(600, 0.1),
      ...iterated((x) => (x >= 5 ? 16 - 2 * x : x >= 3 && x < 4 ? 0 : x + 1), [-0.5, 6.5], 0.1),
    },
    heater: {
      title: 'A heater whose valve saturates',
      credit: OURS,
      outputs: ['kelvin'],
      knobs: knobs(500, 0.04),
      input: { name: 'valve', range: [0, 100], hold: [3, 12] },
      start: [0, 0],
      step: ([element, air], valve, random) => [
        0.6 * element + 0.4 * 12 * Math.tanh((valve - 50) / 20) + 0.1 * random.normal(),
        air + 0.3 * (element - air) - 0.01 * air * Math.abs(air),
      ],
      read: ([, air]) => [300 + air],
    },
    tanks: {
      title: 'Two tanks, one draining into the other',
      credit: OURS,
      outputs: ['millimetres'],
      knobs: knobs(500, 4),
      input: { name: 'pump', range: [0.002, 0.012], hold: [4, 16] },
      start: [1, 1],
      step: ([upper, lower], pump, random) => [
        Math.max(0, upper + 50 * pump - 0.35 * Math.sqrt(upper) + 0.005 * random.normal()),
        Math.max(0, lower + 0.35 * Math.sqrt(upper) - 0.35 * Math.sqrt(lower)),
      ],
      read: ([, lower]) => [1200 + 100 * lower],
    },
    spring: {
      title: 'A mass on a stiffening spring',
      credit: 'A forced Duffing oscillator',
      outputs: ['metres'],
      knobs: knobs(500, 1e-8),
      input: { name: 'newtons', range: [-400, 400], hold: [3, 10] },
      start: [0, 0],
      step: ([x, v], force, random) => {
        const speed = v + 0.4 * (force / 200 - 0.6 * v - x - 0.5 * x ** 3) + 0.01 * random.normal();
        return [x + 0.4 * speed, speed];
      },
      read: ([x]) => [0.25 + 0.003 * x],
    },
    furnace: {
      title: 'A furnace with quick gas and a slow wall',
      credit: OURS,
      outputs: ['celsius'],
      knobs: knobs(6000, 1),
      input: { name: 'burner', range: [0, 1], hold: [5, 120] },
      start: [0, 0],
      step: ([gas, wall], burner, random) => [
        0.6 * gas + 0.4 * Math.tanh(3 * (burner - 0.5)) + 0.01 * random.normal(),
        wall + (2 * burner - 1 - wall) / 200,
      ],
      read: ([gas, wall]) => [600 + 15 * gas + 70 * wall],
    },
    orbit: {
      title: 'An oscillator on its limit cycle',
      credit: 'A van der Pol oscillator',
      knobs: knobs(1000, 0.005),
      ...orbit,
    },
    loops: { title: 'Loops, as if drawn by hand', credit: OURS, knobs: knobs(600, 0.002), ...loops },
    car: {
      title: 'A car with a random throttle',
      credit: 'After Särkkä, “Bayesian Filtering and Smoothing”',
      knobs: knobs(1000, CAR.noiseVariance),
      ...car,
    },
  } satisfies Record<string, Plant>),
);

export type PlantKnobs = Record<keyof Plant['knobs'], number>;

/** The log as CSV, and the outputs without the sensor's noise. */
export function simulatePlant(
  plant: Plant,
  { rows, noiseVariance }: PlantKnobs,
  random: Draws,
): { text: string; clean: number[][] } {
  const { input } = plant;
  const lines = [['time', ...(input ? [input.name] : []), ...plant.outputs].join()];
  const clean: number[][] = [];
  let [state, level, until] = [plant.start, 0, 0];
  for (let row = 0; row < rows; row++) {
    if (input && row >= until)
      [level, until] = [random.uniform(...input.range), row + random.uniform(...input.hold)];
    state = plant.step(state, level, random);
    clean.push(plant.read(state));
    const readings = clean[row].map((value) => value + Math.sqrt(noiseVariance) * random.normal());
    lines.push([row, ...(input ? [level] : []), ...readings].join());
  }
  return { text: lines.join('\n'), clean };
}
