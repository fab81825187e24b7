// The knobs of the simulated networks of sensors. The simulators themselves load when they are first needed.
import { knob, type Knob } from '../knob';
import type { CatalogData } from './entry';
import { GPVAR_EDGES, GPVAR_NAMES, GPVAR_NOISE } from './gpvar-graph';

export type Pair = [number, number];

export interface SimulationChoices {
  knobs: Record<string, number>;
  edges?: Pair[];
}

export interface SensorSimulation {
  knobs: Record<string, Knob>;
  /** Its own graph, where another may be chosen. */
  graph?: { names: string[]; edges: Pair[] };
  simulate: (choices: SimulationChoices) => Promise<CatalogData>;
}

/** Within these ranges no mode of the field grows. */
const FLOW_KNOBS = {
  windX: knob('Wind along x', -1.2, -2, 2, 'Cells to the right in each step.'),
  windY: knob('Wind along y', 1.2, -2, 2, 'Cells upward in each step.'),
  diffusion: knob('Diffusion', 0.01, 0, 0.1, 'The share d² that passes to each neighbour in a quarter step.'),
};

const advectionOf = (setup: 'PAPER_ADVECTION' | 'SMALL_ADVECTION'): SensorSimulation => ({
  knobs: FLOW_KNOBS,
  async simulate({ knobs }) {
    const simulator = await import('./simulate-advection');
    const { files, split } = simulator.advection({ ...simulator[setup], flow: simulator.flowOf(knobs) });
    return { files, split };
  },
});

const gpvarOf = (steps: number): SensorSimulation => ({
  knobs: { noise: knob('Noise', GPVAR_NOISE, 0.05, 1.5, 'The standard deviation of what each step adds.') },
  graph: { names: GPVAR_NAMES, edges: GPVAR_EDGES },
  simulate: async ({ knobs: { noise }, edges }) => ({
    files: (await import('./simulate-gpvar')).gpvar(steps, 1, { noise, edges }),
    split: { share: 0.2 },
  }),
});

export const GPVAR_STEPS = { gpvar: 30_000, 'short-gpvar': 4000 };

/** By their ids in the catalog. */
export const sensorSimulations = new Map<string, SensorSimulation>([
  ['advection', advectionOf('PAPER_ADVECTION')],
  ['small-advection', advectionOf('SMALL_ADVECTION')],
  ...Object.entries(GPVAR_STEPS).map(([id, steps]) => [id, gpvarOf(steps)] as const),
]);
