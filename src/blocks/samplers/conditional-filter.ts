// The conditional particle filter of particle Gibbs (Andrieu et al., 2010): a move from one path to another that
// leaves the posterior over paths unchanged, with any number of particles.
import {
  add,
  broadcastTo,
  div,
  equal,
  exp,
  log,
  max,
  mul,
  normal,
  reshape,
  scan,
  slice,
  split,
  sqrt,
  square,
  sub,
  sum,
  transpose,
  uniform,
  where,
  zeros,
  type Operand,
  type Tensor,
  type Tree,
} from '../../engine';
import { arange, asColumns, resample, take } from '../../kernels';

/** Particles are [states, S]. A path's density is the product over rows of potential × Gaussian step × likelihood. */
export interface PathModel<Row extends Tree> {
  /** The step into a row. At the first row it is the prior, and the particles it is given are 0. */
  transition: (before: Tensor, row: Row) => { mean: Tensor; variance: Tensor; logPotential?: Operand };
  /** [S] */
  logLikelihood: (particles: Tensor, row: Row) => Tensor;
}

export interface ConditionalOptions {
  /** S, with the pinned one. */
  particles: number;
  /** Redraws the pinned particle's past at each row (Lindsten et al., 2014). Without it, early states seldom move. */
  ancestorSampling: boolean;
}

function pickBy(logWeights: Tensor, positions: Tensor): Tensor {
  return resample(exp(sub(logWeights, max(logWeights))), positions);
}

/** `reference` and the result are [rows, states]. The last particle is pinned to the reference. */
export function conditionalFilter<Row extends Tree>(
  { transition, logLikelihood }: PathModel<Row>,
  rows: Row,
  reference: Tensor,
  key: Tensor,
  { particles: count, ancestorSampling }: ConditionalOptions,
): Tensor {
  const [length, states] = reference.shape;
  const [noiseKey, ancestorKey, lastKey] = split(key, 3);
  const isPinned = equal(arange(count), count - 1);

  const { carry: last, outputs: history } = scan(
    (before, { row, pinned, noise, positions }) => {
      const { mean, variance, logPotential = 0 } = transition(before.particles, row);
      const logWeights = add(before.logWeights, logPotential);
      const misfit = sum(add(div(square(sub(pinned, mean)), variance), log(variance)), 0);
      const ofPinned = ancestorSampling
        ? pickBy(sub(logWeights, mul(misfit, 0.5)), slice(positions, count - 1, count))
        : count - 1;
      const ancestors = where(isPinned, ofPinned, pickBy(logWeights, positions));
      const inherited = (x: Tensor): Tensor =>
        transpose(take(transpose(broadcastTo(x, [states, count])), ancestors));
      const particles = where(isPinned, pinned, add(inherited(mean), mul(inherited(sqrt(variance)), noise)));
      return {
        carry: { particles, logWeights: logLikelihood(particles, row) },
        output: { particles: transpose(particles), ancestors },
      };
    },
    { particles: zeros([states, count]), logWeights: zeros([count]) },
    {
      row: rows,
      pinned: asColumns(reference),
      noise: normal(noiseKey, [length, states, count]),
      positions: uniform(ancestorKey, [length, count]),
    },
  );

  const path = scan(
    (pick, { particles, ancestors }) => ({ carry: take(ancestors, pick), output: take(particles, pick) }),
    pickBy(last.logWeights, uniform(lastKey, [1])),
    history,
    { reverse: true },
  ).outputs;
  return reshape(path, reference.shape);
}
