// x′ = x + g(x, earlier states, controls) + N(0, q I), and y ~ p(C x + D). Rows are particles.
import type { SparseGp } from '../../../blocks/gp/sparse';
import { applyNetwork, newNetwork, type Layer } from '../../../blocks/network';
import { newProposal, type Proposal } from '../../../blocks/state-space/variational-smc';
import {
  adamStart,
  add,
  broadcastTo,
  concat,
  full,
  HostRandom,
  matmul,
  mul,
  slice,
  square,
  stopGradient,
  sub,
  sum,
  tensor,
  transpose,
  zeros,
  type AdamState,
  type Tensor,
} from '../../../engine';
import { asColumns } from '../../../kernels';
import type { Moments, StreamShape } from '../../streams/learner';
import { sensorVariance, varianceOf } from '../transition';
import type { SvmcSettings } from '.';
import { emissionOf, type Emission } from './emission';
import { fixedGp, spreadPoints, type Posteriors } from './particle-gp';

const MOST_STATES_UNASKED = 4;
/** In standard deviations. */
const INDUCING_REACH = 2.5;
const START_SD = { process: 0.15, sensor: 0.1 };

/** What may be known of a system in its own coordinates. */
export interface Known {
  /** C is row-major [targets, states]. */
  emission: { C: ArrayLike<number>; D: ArrayLike<number> };
  inducing: number[][];
  initialSd: number;
}

export type Theta = {
  proposal: Proposal;
  network: Layer[] | undefined;
  /** [targets, states] */
  C: Tensor;
  D: Tensor;
  logNoiseSd: Tensor;
  logProcessSd: Tensor;
};

export type State = {
  adam: AdamState<Theta>;
  /** [N, states + memory]. The memory holds earlier states and controls, the latest first. */
  particles: Tensor;
  weights: Tensor;
  posteriors: Posteriors | undefined;
  count: Tensor;
};

export interface Model {
  settings: SvmcSettings;
  states: number;
  initialSd: number;
  /** The states are the targets themselves, and nothing else is remembered. */
  isPlain: boolean;
  gp: SparseGp;
  initial: State;
  processVariance: (theta: Theta) => Tensor;
  emission: (theta: Theta) => Emission;
  /** η = C x + D */
  link: (theta: Theta, x: Tensor) => Tensor;
}

export function statesFor(targets: number, { states }: SvmcSettings): number {
  return states || Math.min(targets, MOST_STATES_UNASKED);
}

export function modelOf(shape: StreamShape, settings: SvmcSettings, known?: Known): Model {
  const { lags, particles: count, hidden } = settings;
  const targets = shape.scalings.length;
  const states = statesFor(targets, settings);
  const memory = lags * (states + shape.controls);
  const inputs = states + memory + shape.controls;
  const random = new HostRandom(shape.seed, 'svmc');
  const points =
    known?.inducing ??
    spreadPoints(settings.inducing, inputs).map((point) => point.map((value) => INDUCING_REACH * value));
  const M = points.length;
  const isDiscrete = settings.likelihood === 'poisson' || settings.likelihood === 'bernoulli';
  const learnsEmission = !known && (settings.learnEmission || isDiscrete || states < targets);
  const C = Float64Array.from({ length: targets * states }, (_, i) =>
    i < states * states ? Number(i % (states + 1) === 0) : 0.1 * random.normal(),
  );
  const theta: Theta = {
    proposal: newProposal(settings.proposal, states, targets, hidden, random),
    network: settings.dynamics === 'network' ? newNetwork([inputs, hidden, states], random, 0) : undefined,
    C: tensor(known?.emission.C ?? C, [targets, states]),
    D: known ? tensor(known.emission.D) : zeros([targets]),
    logNoiseSd: full([targets], Math.log(START_SD.sensor)),
    logProcessSd: full([], Math.log(START_SD.process)),
  };
  const identities = Float64Array.from({ length: count * M * M }, (_, i) =>
    Number((i % (M * M)) % (M + 1) === 0),
  );
  const held = (x: Tensor): Tensor => (learnsEmission ? x : stopGradient(x));
  return {
    settings,
    states,
    initialSd: known?.initialSd ?? 1,
    isPlain: !learnsEmission && states === targets && memory === 0,
    gp: fixedGp(points, settings),
    initial: {
      adam: adamStart(theta),
      particles: zeros([count, states + memory]),
      weights: full([count], 1 / count),
      posteriors: theta.network
        ? undefined
        : { mean: zeros([count, M, states]), cov: tensor(identities, [count, M, M]) },
      count: zeros([]),
    },
    processVariance: ({ logProcessSd }) =>
      settings.processVariance > 0 ? full([], settings.processVariance) : varianceOf(logProcessSd),
    emission: ({ logNoiseSd }) =>
      emissionOf(settings, sensorVariance(logNoiseSd, settings.noiseVariance, shape)),
    link: (given, x) => add(matmul(x, transpose(held(given.C))), held(given.D)),
  };
}

export function inputsOf(particles: Tensor, controls: Tensor): Tensor {
  return concat([particles, broadcastTo(controls, [particles.shape[0], controls.size])], 1);
}

/** The particles after a step to x. */
export function remembering(x: Tensor, before: Tensor, controls: Tensor): Tensor {
  const [[, states], [, width]] = [x.shape, before.shape];
  const longer = concat(
    [x, inputsOf(slice(before, 0, states, 1), controls), slice(before, states, width, 1)],
    1,
  );
  return slice(longer, 0, width, 1);
}

export function networkJump(layers: readonly Layer[], inputs: Tensor): Tensor {
  return transpose(applyNetwork(layers, transpose(inputs)));
}

/** Of a mixture over the first axis, whose parts have these means and variances. */
export function mixed(
  weights: Tensor,
  { mean, variance }: { mean: Tensor; variance: Tensor | number },
): Moments {
  const w = mean.shape.slice(1).reduce(asColumns, weights);
  const centre = sum(mul(w, mean), 0);
  return { mean: centre, variance: sum(mul(w, add(square(sub(mean, centre)), variance)), 0) };
}
