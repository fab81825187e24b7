// The advection simulation, and its exact posterior under the true F and S.
import { layerStack, type LayerStack } from '../../../src/blocks/dgmrf-layers';
import type { FieldPosterior } from '../../../src/blocks/gaussian-field';
import { NO_SCALING } from '../../../src/blocks/scaling';
import { advection, ADVECTION, PAPER_ADVECTION } from '../../../src/data/catalog/simulate-advection';
import { add, div, full, sub, tensor, wasmBackend, type Tensor } from '../../../src/engine';
import { sparseProduct, sparseTranspose, type SparseMatrix } from '../../../src/kernels';
import { stDgmrf, type StDgmrfSettings } from '../../../src/methods/space-time/st-dgmrf';
import { compilePosterior } from '../../../src/methods/space-time/st-dgmrf/posterior';
import { spaceTimeOperator } from '../../../src/methods/space-time/st-dgmrf/prior';
import { flipped, readingsOf, structureOf } from '../../../src/methods/space-time/st-dgmrf/structure';
import { transitionMatrix } from '../../../src/methods/space-time/st-dgmrf/transitions';
import type { LoadedData } from '../../../src/notebook/load-data';
import { spaceTime } from '../../../src/tasks/space-time';
import type { SpaceTime, SpaceTimeProblem } from '../../../src/tasks/space-time/types';
import { readFiles } from '../experiment';

export interface Simulated {
  loaded: LoadedData<SpaceTime>;
  problem: SpaceTimeProblem;
  hidden: number[];
  states: number[];
}

/** The catalog's `advection`. */
export async function simulated(): Promise<Simulated> {
  const { files, split, states } = advection(PAPER_ADVECTION);
  const data = await readFiles(spaceTime, files);
  const problem = spaceTime.problem(data, spaceTime.split(data, { split, seed: 0 }));
  return { loaded: { data, split }, problem, hidden: split.heldOut, states };
}

/** (I + M + M²/2 + M³/6)⁴ x, given I + M. */
function taylorSteps(layer: SparseMatrix): (x: Tensor) => Tensor {
  const M = (x: Tensor): Tensor => sub(sparseProduct(layer, x), x);
  const step = (x: Tensor): Tensor => [3, 2, 1].reduce((inner, k) => add(x, div(M(inner), k)), x);
  return (x) => step(step(step(step(x))));
}

/** With no draws, only the mean is found. Both are [steps, sites]. */
export async function truePosterior(
  problem: SpaceTimeProblem,
  draws: number,
): Promise<Pick<FieldPosterior, 'mean' | 'variance'>> {
  const settings = stDgmrf.settings.parse({ transition: 'advection-diffusion' }) as StDgmrfSettings;
  const structure = structureOf(problem, settings);
  const { operators, steps } = structure;
  const layer = transitionMatrix(structure, {
    d: full([], Math.sqrt(ADVECTION.diffusion)),
    velocity: tensor(ADVECTION.velocity),
  });
  /** cI − A, where every site has four neighbours. */
  const spatial = (c: number): LayerStack =>
    layerStack(operators, [
      { logAlpha: full([], Math.log(c)), rho: full([], -4 / c), gamma: full([], 0), bias: 0 },
    ]);
  using field = await compilePosterior(wasmBackend(), [operators.size, steps], undefined, () =>
    spaceTimeOperator({
      first: spatial(ADVECTION.first),
      later: spatial(ADVECTION.later),
      lags: [{ bias: 0, linear: taylorSteps(layer), transposed: taylorSteps(sparseTranspose(layer)) }],
    }),
  );
  const { y, mask } = readingsOf(
    problem.values,
    problem.sites.map(() => NO_SCALING),
  );
  field.set([(inputs) => inputs.y, y], [({ weight }) => weight, mask.map((m) => m / ADVECTION.noise)]);
  const { mean, variance } = await field.posterior(draws, 0, false, 0);
  return { mean: flipped(mean, operators.size), variance: flipped(variance, operators.size) };
}
