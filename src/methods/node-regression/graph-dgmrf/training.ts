import { fadingRate } from '../../../blocks/ascent';
import { graphOperators, type Weighting } from '../../../blocks/graph-operators';
import {
  designMatrix,
  featureScalings,
  NO_SCALING,
  standardScaling,
  toModelUnits,
  type Scaling,
} from '../../../blocks/scaling';
import { momentsOf } from '../../../data/statistics';
import {
  adamStart,
  adamStep,
  column,
  compile,
  mul,
  randomKey,
  split,
  sub,
  tensor,
  valueAndGrad,
  zeros,
  type AdamOptions,
  type AdamState,
  type Backend,
  type Program,
  type Tensor,
} from '../../../engine';
import type { Spectrum } from '../../../kernels';
import type { NodeProblem } from '../../../tasks/node-regression/types';
import { remember, type Remembering } from '../../memory';
import type { DgmrfSettings } from '.';
import { balancedDraws, independentDraws, type Draws } from './draws';
import { elbo, type Parameters, type Structure } from './elbo';
import { startingPoint } from './start';

const FINAL_RATE_SHARE = 0.1;

/** A problem in the model's units. */
export interface Prepared {
  structure: Structure;
  scaling: Scaling;
  y: Float64Array;
  mask: Float64Array;
  warnings: string[];
}

export type TrainingState = {
  adam: AdamState<Parameters>;
  key: Tensor;
  /** ELBO / N, summed over the steps since the caller last cleared it. */
  elboTotal: Tensor;
};

export function prepare(
  { graph, known, features }: NodeProblem,
  settings: DgmrfSettings,
  context: Remembering = {},
): Prepared {
  const { standardise } = settings;
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const scaling = remember(context, 'scaling', () => (standardise ? standardScaling(known) : NO_SCALING));
  const columns = remember(context, 'features', () =>
    featureScalings(settings.features ? features : [], standardise, warn),
  );
  const weighting: Weighting = standardise ? 'relative' : 'as-given';
  const operators = graphOperators(graph, settings.weighted ? weighting : 'none');
  const X = tensor(designMatrix(features, columns, warn), [graph.size, columns.length]);
  const structure: Structure = {
    operators,
    logPivot: settings.optimiser === 'balanced' ? momentsOf(operators.degrees.map(Math.log)).mean : 0,
    fixedGamma: settings.gamma === 'learned' ? undefined : Number(settings.gamma),
    features: columns.length > 0 ? { X, precision: settings.featurePrecision } : undefined,
  };
  return { structure, scaling, ...toModelUnits(known, scaling), warnings };
}

function optimiserOf(
  { optimiser }: DgmrfSettings,
  nodes: number,
): { draws: Draws } & Omit<AdamOptions, 'rate'> {
  if (optimiser === 'plain') return { draws: independentDraws };
  return {
    draws: balancedDraws,
    // Gradients fall steeply in the first steps. If Adam remembers those for long, its later steps are too short.
    beta2: 0.9,
    // A hundredth of one node's share. Without it, the rounding of a gradient that is exactly 0 would make a whole step.
    epsilon: 0.01 / nodes,
  };
}

/** One step: draw from q, take the gradient of −ELBO / N, and move the prior, the noise and q together. */
export function compileTraining(
  backend: Backend,
  { structure, y, mask }: Prepared,
  spectrum: Spectrum,
  settings: DgmrfSettings,
  seed: number,
): Promise<Program<TrainingState, undefined>> {
  const { draws, ...tuning } = optimiserOf(settings, y.length);
  const fixed = { ...structure, spectrum, y: column(y), mask: column(mask) };
  const start = startingPoint(settings, { y, featureCount: structure.features?.X.shape[1] ?? 0 }, seed);
  const initial = { adam: adamStart(start), key: randomKey(seed, 'training'), elboTotal: zeros([]) };
  return compile<TrainingState>(backend, initial, ({ adam, key, elboTotal }) => {
    const [nextKey, drawKey] = split(key);
    const loss = (parameters: Parameters): Tensor =>
      mul(elbo(parameters, fixed, drawKey, settings.samples, draws), -1 / y.length);
    const { value, gradient } = valueAndGrad(loss)(adam.parameters);
    const rate = fadingRate(adam.steps, { ...settings, finalShare: settings.decay ? FINAL_RATE_SHARE : 1 });
    return {
      state: {
        adam: adamStep(adam, gradient, { rate, ...tuning }),
        key: nextKey,
        elboTotal: sub(elboTotal, value),
      },
    };
  });
}
