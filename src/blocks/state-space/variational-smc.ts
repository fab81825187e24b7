// One time step of streaming variational Monte Carlo (Zhao et al., 2022). Particles are rows.
import {
  adamStep,
  add,
  concat,
  div,
  sqrt,
  sub,
  exp,
  full,
  grad,
  leavesOf,
  less,
  mapTree,
  maximum,
  minimum,
  mul,
  neg,
  normal,
  reshape,
  scan,
  slice,
  split,
  square,
  sum,
  tanh,
  transpose,
  where,
  zeros,
  type AdamState,
  type HostRandom,
  type Tensor,
  type Tree,
} from '../../engine';
import { asColumns } from '../../kernels';
import { clipped } from '../ascent';
import { applyNetwork, newNetwork, type Layer } from '../network';
import { categorical, IMPOSSIBLE, logSumExp, normalise, type Normalised } from '../weights';

export type ProposalKind = 'linear' | 'affine' | 'network' | 'bootstrap';

const LOG_SD_RANGE = [-12, 2.5];
/** An outlier's innovation is squashed to this, so that it cannot throw the proposal far. */
const LARGEST_INNOVATION = 8;
const LONGEST_GRADIENT = 1000;

/** It gives the shift and the log scale of the transition's own standardised noise, so at 0 it is the transition. */
export type Proposal = { layers: Layer[] } | Record<'shift' | 'slope' | 'logSd', Tensor>;

export function newProposal(
  kind: ProposalKind,
  states: number,
  readings: number,
  hidden: number,
  random: HostRandom,
): Proposal {
  if (kind === 'affine') return { shift: zeros([states]), slope: zeros([states]), logSd: zeros([states]) };
  const inner = kind === 'network' ? [hidden] : [];
  return {
    layers: kind === 'bootstrap' ? [] : newNetwork([states + readings, ...inner, 2 * states], random, 0),
  };
}

/** What a proposal reads of an ancestor. Both are standardised: f(x) [n, states] and y − h(f(x)) [n, readings]. */
export type Cues = { predicted: Tensor; innovation: Tensor };

/** The standardised jump and its log density. `seen` is the share of the readings that is there, and with none it is the transition. */
export function propose(
  proposal: Proposal,
  { predicted, innovation }: Cues,
  noise: Tensor,
  seen: Tensor,
): { jump: Tensor; logDensity: Tensor } {
  const [, states] = noise.shape;
  let [shift, free] = [zeros(noise.shape), zeros(noise.shape)];
  if (!('layers' in proposal))
    [shift, free] = [add(proposal.shift, mul(proposal.slope, predicted)), add(proposal.logSd, free)];
  else if (proposal.layers.length > 0) {
    const squashed = mul(tanh(mul(innovation, 1 / LARGEST_INNOVATION)), LARGEST_INNOVATION);
    const both = transpose(
      applyNetwork(proposal.layers, transpose(concat([predicted, squashed], 1)), (x) => maximum(x, 0)),
    );
    [shift, free] = [slice(both, 0, states, 1), slice(both, states, 2 * states, 1)];
  }
  const logSd = mul(minimum(maximum(free, LOG_SD_RANGE[0]), LOG_SD_RANGE[1]), seen);
  return {
    jump: add(where(seen, shift, 0), mul(exp(logSd), noise)),
    logDensity: neg(sum(add(add(mul(square(noise), 0.5), logSd), Math.log(2 * Math.PI) / 2), 1)),
  };
}

/** From ancestors' indices [n] and standard normal noise [n, states], with log w = log p(y | x) + log p(x | x′) − log r(x). */
export type Draw<Theta extends Tree> = (
  theta: Theta,
  ancestors: Tensor,
  noise: Tensor,
) => { particles: Tensor; logWeights: Tensor };

export interface SmcSizes {
  particles: number;
  gradientSteps: number;
  gradientParticles: number;
  rate: number;
}

/** The log of the summed weights, and not the mean of their logs. */
export function surrogate<Theta extends Tree>(
  draw: Draw<Theta>,
  theta: Theta,
  ancestors: Tensor,
  noise: Tensor,
): Tensor {
  return reshape(logSumExp(draw(theta, ancestors, noise).logWeights), []);
}

/** K steps of Adam on a few particles each, and then the many that are kept. The old particles and weights are constants. */
export function variationalStep<Theta extends Tree>(
  before: AdamState<Theta>,
  weights: Tensor,
  draw: Draw<Theta>,
  states: number,
  key: Tensor,
  { particles: count, gradientSteps, gradientParticles, rate }: SmcSizes,
  learns: Tensor = full([], 1),
): Normalised & { adam: AdamState<Theta>; ancestors: Tensor; particles: Tensor; logEvidence: Tensor } {
  const keys = split(key, 4);
  const few = [gradientSteps, gradientParticles];
  const ascend = (
    state: AdamState<Theta>,
    row: Record<'ancestors' | 'noise', Tensor>,
  ): { carry: AdamState<Theta> } => {
    const gradient = grad((theta: Theta) => surrogate(draw, theta, row.ancestors, row.noise))(
      state.parameters,
    );
    // A particle that left the equations' domain gives no direction.
    const sound = mapTree(gradient, (leaf) => where(less(square(leaf), -IMPOSSIBLE), leaf, 0));
    return { carry: adamStep(state, clipped(sound, LONGEST_GRADIENT), { rate: mul(learns, -rate) }) };
  };
  const isFixed = gradientSteps === 0 || leavesOf(before.parameters).length === 0;
  const adam = isFixed
    ? before
    : scan(ascend, before, {
        ancestors: reshape(categorical(keys[0], weights, gradientSteps * gradientParticles), few),
        noise: normal(keys[1], [...few, states]),
      }).carry;
  const ancestors = categorical(keys[2], weights, count);
  const { particles, logWeights } = draw(adam.parameters, ancestors, normal(keys[3], [count, states]));
  const normalised = normalise(logWeights);
  return {
    ...normalised,
    adam,
    ancestors,
    particles,
    logEvidence: add(normalised.logTotal, -Math.log(count)),
  };
}

/** Centred on the weighted particles, and divided by their spread together with the noise's `variance`. */
export function standardised(values: Tensor, weights: Tensor, variance: Tensor): Tensor {
  const average = (x: Tensor): Tensor => sum(where(asColumns(weights), mul(x, asColumns(weights)), 0), 0);
  const centred = sub(values, average(values));
  return div(centred, sqrt(add(average(square(centred)), variance)));
}
