// For each sample: Adam climbs log Σ w on a few particles, with w = p(y | x) p(x | x′) / r(x). Then all particles are drawn
// from that proposal r, and each conditions its own Gaussian process on the jump that it took.
import {
  propose,
  standardised,
  variationalStep,
  type Draw,
} from '../../../blocks/state-space/variational-smc';
import { normalise } from '../../../blocks/weights';
import {
  add,
  addAll,
  concat,
  div,
  equal,
  less,
  log,
  mapTree,
  mean,
  mul,
  neg,
  normal,
  slice,
  split,
  sqrt,
  square,
  sub,
  sum,
  where,
  type Tensor,
} from '../../../engine';
import { take } from '../../../kernels';
import type { SampleTensors, StepReport } from '../../streams/learner';
import { inputsOf, mixed, networkJump, remembering, type Model, type State, type Theta } from './model';
import { drifted, jumpOf, updated, type Jump } from './particle-gp';

/** The transition of some ancestors: its mean [n, states] and its variance. */
type Ahead = (theta: Theta, ancestors?: Tensor) => { mean: Tensor; variance: Tensor };

export function aheadOf(model: Model, particles: Tensor, controls: Tensor, jump?: Jump): Ahead {
  return (theta, ancestors) => {
    const picked = (all: Tensor): Tensor => (ancestors ? take(all, ancestors) : all);
    const from = picked(particles);
    const step = jump ? picked(jump.mean) : networkJump(theta.network ?? [], inputsOf(from, controls));
    return {
      mean: add(slice(from, 0, model.states, 1), step),
      variance: add(model.processVariance(theta), jump ? picked(jump.variance) : 0),
    };
  };
}

function logLikelihood(model: Model, theta: Theta, x: Tensor, { y, mask }: SampleTensors): Tensor {
  return sum(where(mask, model.emission(theta).logDensity(y, model.link(theta, x)), 0), 1);
}

/** The proposal's cues are found once for the time step, with the parameters `now`. */
export function drawFor(
  model: Model,
  now: Theta,
  ahead: Ahead,
  weights: Tensor,
  sample: SampleTensors,
): Draw<Theta> {
  const prior = ahead(now);
  const eta = model.link(now, prior.mean);
  const { momentsAt, gainAt } = model.emission(now);
  const reading = momentsAt(eta);
  const spread = sqrt(add(reading.variance, mul(mul(prior.variance, sum(square(now.C), 1)), gainAt(eta))));
  const innovation = where(sample.mask, div(sub(sample.y, reading.mean), spread), 0);
  const predicted = standardised(prior.mean, weights, prior.variance);

  return (theta, ancestors, noise) => {
    const cues = { predicted: take(predicted, ancestors), innovation: take(innovation, ancestors) };
    const { jump, logDensity } = propose(theta.proposal, cues, noise, mean(sample.mask));
    const { mean: centre, variance } = ahead(theta, ancestors);
    const x = add(centre, mul(sqrt(variance), jump));
    // The transition's scale is in both p and r, and cancels.
    const logPrior = mul(sum(add(square(jump), Math.log(2 * Math.PI)), 1), -0.5);
    return {
      particles: x,
      logWeights: addAll(logLikelihood(model, theta, x, sample), logPrior, neg(logDensity)),
    };
  };
}

/** Counts start with the offset D at their first value, since the states are of order 1. */
function startedAt({ adam, count }: State, { y, mask }: SampleTensors, { settings }: Model): State['adam'] {
  if (settings.likelihood !== 'poisson') return adam;
  return {
    ...adam,
    parameters: {
      ...adam.parameters,
      D: where(mul(equal(count, 0), mask), log(add(y, 0.5)), adam.parameters.D),
    },
  };
}

export function step(
  model: Model,
  state: State,
  sample: SampleTensors,
  key: Tensor,
): { state: State; report: StepReport } {
  const { settings, states, gp } = model;
  const { controls, learns, restarts } = sample;
  const [startKey, predictKey, stepKey] = split(key, 3);
  const { weights } = state;
  const size = [settings.particles, states];
  const fresh = mul(normal(startKey, size), model.initialSd);
  const held = Array.from({ length: settings.lags }, () => inputsOf(fresh, controls));
  const before = where(restarts, concat([fresh, ...held], 1), state.particles);
  const adam = startedAt(state, sample, model);
  const prior = state.posteriors && drifted(state.posteriors, gp, settings);
  const jump = prior && jumpOf(gp, prior, inputsOf(before, controls));
  const ahead = aheadOf(model, before, controls, jump);

  // Mirrored draws from the transition give the prediction, and the weights that a bootstrap filter would have.
  const next = ahead(adam.parameters);
  const offset = mul(sqrt(next.variance), normal(predictKey, size));
  const scouts = concat([add(next.mean, offset), sub(next.mean, offset)]);
  const predicted = mixed(
    mul(concat([weights, weights]), 0.5),
    model.emission(adam.parameters).momentsAt(model.link(adam.parameters, scouts)),
  );
  const plain = normalise(
    add(log(weights), logLikelihood(model, adam.parameters, add(next.mean, offset), sample)),
  );

  const after = variationalStep(
    adam,
    weights,
    drawFor(model, adam.parameters, ahead, weights, sample),
    states,
    stepKey,
    settings,
    learns,
  );
  const { particles: x, ancestors } = after;
  const theta = after.adam.parameters;
  const inherited = (leaf: Tensor): Tensor => take(leaf, ancestors);
  const parents = inherited(before);
  const updates = mul(mul(learns, sub(1, restarts)), less(settings.warmUp - 1, state.count));
  const posteriors =
    prior &&
    jump &&
    updated(
      mapTree(prior, inherited),
      mapTree(jump, inherited),
      sub(x, slice(parents, 0, states, 1)),
      model.processVariance(theta),
      updates,
    );
  return {
    state: {
      adam: after.adam,
      particles: remembering(x, parents, controls),
      weights: after.weights,
      posteriors,
      count: add(state.count, 1),
    },
    report: {
      predicted,
      filtered: mixed(after.weights, {
        mean: model.emission(theta).momentsAt(model.link(theta, x)).mean,
        variance: 0,
      }),
      hidden: mixed(after.weights, { mean: x, variance: 0 }),
      values: {
        ess: after.ess,
        bootstrapEss: plain.ess,
        logEvidence: after.logEvidence,
        bootstrapLogEvidence: plain.logTotal,
        processSd: sqrt(model.processVariance(theta)),
      },
    },
  };
}
