// x = f(x′) + L·jump, where L Lᵀ is the process covariance and the proposal learns the jump.
import type { Filter } from '../../../blocks/state-space/filter';
import { draw as drawGaussian } from '../../../blocks/state-space/gaussian';
import { summariseCloud } from '../../../blocks/state-space/report';
import type { Row } from '../../../blocks/state-space/row';
import {
  newProposal,
  propose,
  standardised,
  variationalStep,
  type Draw,
  type Proposal,
} from '../../../blocks/state-space/variational-smc';
import { stratified } from '../../../blocks/weights';
import type { StateSpaceModel } from '../../../data/model/model';
import {
  adamStart,
  add,
  addAll,
  div,
  full,
  HostRandom,
  matmul,
  mean,
  mul,
  neg,
  reshape,
  split,
  sqrt,
  square,
  sub,
  sum,
  transpose,
  where,
  zeros,
  type AdamState,
  type Tensor,
} from '../../../engine';
import { cholesky, choleskyLogDet, diagonalOf, take } from '../../../kernels';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { assertFitsMemory, assertHasDensity, assertHasEquations } from '../refusals';
import { passOf } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { SvmcFilterSettings } from '.';

/** Enough draws from the transition to judge the size of an innovation. */
const SCOUTS = 64;

export function check({ model }: FilterProblem, settings: SvmcFilterSettings): void {
  assertHasEquations('svmc-filter', model);
  assertHasDensity('svmc-filter', model, true);
  assertFitsMemory('svmc-filter', model, settings.particles, 'state');
}

export function drawFor(
  { transition, sensor }: Row,
  particles: Tensor,
  weights: Tensor,
  key: Tensor,
): Draw<Proposal> {
  const [, n] = particles.shape;
  const [pickKey, scoutKey] = split(key);
  const moved = transition.apply(particles);
  const Q = reshape(transition.noise.covs, [n, n]);
  const factor = cholesky(Q);
  const centres = add(moved, transition.noise.means);
  const scouted = sensor.apply(
    add(
      take(moved, stratified(pickKey, weights, SCOUTS)),
      transition.noise.sample(scoutKey, zeros([SCOUTS])),
    ),
  );
  const noise = sensor.spreadAt(mean(scouted, 0));
  const spread = sqrt(add(mean(square(sub(scouted, mean(scouted, 0))), 0), noise.variance));
  const innovation = where(
    sensor.mask,
    div(sub(sub(sensor.z, noise.mean), sensor.apply(centres)), spread),
    0,
  );
  const predicted = standardised(centres, weights, diagonalOf(Q));

  return (proposal, ancestors, normals) => {
    const cues = { predicted: take(predicted, ancestors), innovation: take(innovation, ancestors) };
    const { jump, logDensity } = propose(proposal, cues, normals, mean(sensor.mask));
    const step = add(matmul(jump, transpose(factor)), transition.noise.means);
    const x = add(take(moved, ancestors), step);
    const joint = sum(add(sensor.logLikelihoods(x), transition.noise.logDensities(step)), 0);
    return { particles: x, logWeights: addAll(joint, neg(logDensity), mul(choleskyLogDet(factor), 0.5)) };
  };
}

function svmcFilter(
  model: StateSpaceModel,
  settings: SvmcFilterSettings,
): Filter<{ particles: Tensor; weights: Tensor; adam: AdamState<Proposal> }> {
  const [count, n] = [settings.particles, model.states.length];
  return {
    start: (initial, key) => ({
      particles: reshape(drawGaussian(key, initial, count), [count, n]),
      weights: full([count], 1 / count),
      adam: adamStart(
        newProposal(
          settings.proposal,
          n,
          model.observation.length,
          settings.hidden,
          new HostRandom(0, 'proposal'),
        ),
      ),
    }),
    step(before, row, key) {
      const [scoutKey, stepKey, showKey] = split(key, 3);
      const draw = drawFor(row, before.particles, before.weights, scoutKey);
      const { particles, weights, adam, logEvidence, ess } = variationalStep(
        before.adam,
        before.weights,
        draw,
        n,
        stepKey,
        settings,
      );
      return {
        state: { particles, weights, adam },
        report: {
          ...summariseCloud(model, particles, row.sensor, showKey, weights),
          diagnostics: { logEvidence, ess },
        },
      };
    },
  };
}

export const { probe, fit } = sequentialMethod<SvmcFilterSettings>((model, settings) =>
  passOf(svmcFilter(model, settings)),
);
