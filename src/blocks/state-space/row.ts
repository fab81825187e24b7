// What a filter sees at one row: how the state moves there, and what is read there.
import {
  matchedGaussian,
  numericGaussian,
  numericNoise,
  parameterScope,
  type GaussianSpec,
  type ModelPart,
  type NoiseSpec,
  type StateSpaceModel,
} from '../../data/model/model';
import { broadcastTo, concat, sub, tensor, zeros, type Tensor } from '../../engine';
import { asRows, diagonalMatrix, take, type FlowProblem, type RowFunction } from '../../kernels';
import { overStates } from './equations';
import { collapsedNoiseOf, countVariance, noiseOf, poissonKernel, type Noise } from './noise';

/** States are rows: [count, n]. */
export interface ModelFunction {
  apply: (x: Tensor) => Tensor;
  /** A function without a gradient takes differences, on the scale of the covariance around x. */
  jacobian: (x: Tensor, cov?: Tensor) => Tensor;
}

export interface Transition extends ModelFunction {
  noise: Noise;
}

export interface Sensor extends Transition {
  /** [p]; z is 0 where the mask is. */
  z: Tensor;
  mask: Tensor;
  /** Every reading has noise of its own, whose variance is fixed. */
  isIndependent: boolean;
  /** log p(z | x) under every noise component: [components, count]. */
  logLikelihoods: (x: Tensor) => Tensor;
  /** The noise's mean and covariance for the picked components, where h(x) is `expected`. */
  noiseAt: (expected: Tensor, picks?: Tensor) => { mean: Tensor; cov: Tensor };
  /** The noise's overall mean and variance, which a new reading adds to h(x). */
  spreadAt: (expected: Tensor) => { mean: Tensor; variance: Tensor };
  /** All of a flow but its prior and its steps. */
  flow: (picks?: Tensor) => Omit<FlowProblem, 'mu' | 'P' | 'stepSizes'>;
}

export interface Row {
  transition: Transition;
  sensor: Sensor;
}

/** `inputs` holds t, dt and the controls; `logFactorials` is Σ log z! for counts. */
export type RowInputs = { inputs: Tensor; z: Tensor; mask: Tensor; logFactorials: Tensor };

/** A model whose parameters are all known. */
export interface CompiledModel {
  model: StateSpaceModel;
  g: RowFunction;
  h: RowFunction;
  initial: GaussianSpec<number>;
  process: NoiseSpec<number>;
  measurement: NoiseSpec<number>;
}

export function compileModel(model: StateSpaceModel): CompiledModel {
  const scope = parameterScope(model);
  return {
    model,
    g: overStates(model, model.transition),
    h: overStates(model, model.observation),
    initial: numericGaussian(model.initial, scope),
    process: numericNoise(model.process, scope),
    measurement: numericNoise(model.measurement, scope),
  };
}

/** The first row has no prediction. Drawing it from the initial distribution is a transition that forgets the state. */
function opening({ mean, cov }: GaussianSpec<number>): Transition {
  const none = mean.map(() => 0);
  return {
    apply: (x) => broadcastTo(tensor(mean), x.shape),
    jacobian: (x) => zeros([...x.shape, mean.length]),
    noise: noiseOf({ kind: 'gaussian', components: [{ weight: 1, mean: none, cov }], dof: 0, skew: none }),
  };
}

/** The mean and variance that the observation noise adds to a reading whose h(x) is `expected`. */
export function readingSpread(
  measurement: NoiseSpec<number>,
  expected: Tensor,
): { mean: Tensor; variance: Tensor } {
  const { mean, cov } = matchedGaussian(measurement);
  return {
    mean: tensor(mean),
    variance: measurement.kind === 'poisson' ? countVariance(expected) : tensor(cov.map((row, i) => row[i])),
  };
}

export function rowOf(
  { model, g, h, initial, process, measurement }: CompiledModel,
  { inputs, z, mask, logFactorials }: RowInputs,
  { isOpening, keepsMixtures }: { isOpening: boolean; keepsMixtures: boolean },
  networks: Partial<Record<ModelPart, ModelFunction>> = {},
): Row {
  const given = concat([inputs, tensor(model.parameters.map(({ value }) => value))]);
  const build = keepsMixtures ? noiseOf : collapsedNoiseOf;
  const bind = (f: RowFunction): ModelFunction => ({
    apply: (x) => f.apply(x, given),
    jacobian: (x) => f.jacobian(x, given),
  });
  const read = networks.observation ?? bind(h);
  const isCount = measurement.kind === 'poisson';
  const noise = build(measurement, mask);
  const isIndependent =
    !isCount &&
    noise.isDiagonal &&
    measurement.components.every(({ cov }) => cov.every((row, i) => row[i] > 0));
  // One component is shared rather than copied for each particle.
  const pick = (values: Tensor, picks?: Tensor): Tensor =>
    picks && noise.count > 1 ? take(values, picks) : values;

  const sensor: Sensor = {
    ...read,
    noise,
    z,
    mask,
    isIndependent,
    logLikelihoods: (x) =>
      isCount
        ? asRows(sub(poissonKernel(z, read.apply(x), mask), logFactorials))
        : noise.logDensities(sub(z, read.apply(x))),
    noiseAt: (expected, picks) => ({
      mean: pick(noise.means, picks),
      cov: isCount ? diagonalMatrix(countVariance(expected)) : pick(noise.covs, picks),
    }),
    spreadAt: (expected) => readingSpread(measurement, expected),
    flow: (picks) => ({
      h,
      given,
      mask,
      isCount,
      isIndependent,
      z: sub(z, pick(noise.means, picks)),
      R: pick(noise.covs, picks),
    }),
  };
  return {
    transition: isOpening ? opening(initial) : { ...(networks.transition ?? bind(g)), noise: build(process) },
    sensor,
  };
}
