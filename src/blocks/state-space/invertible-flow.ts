// The particle filter with an invertible flow as its proposal (Li and Coates, 2017), and its form for
// mixture noise, PFPF-GMM (Pal, 2022). An auxiliary point starts without noise, so the map of each
// particle is affine and its determinant exact:
//   log w += log p(η₁ | x) + log p(z | η₁) − log p(η₀ | x) + log |det|
import type { StateSpaceModel } from '../../data/model/model';
import { add, addAll, broadcastTo, full, neg, reshape, split, sub, type Tensor } from '../../engine';
import { asRows, localFlow, take } from '../../kernels';
import { categorical, normalise, resampleIfNeeded, weightByPick } from '../weights';
import type { Filter } from './filter';
import { draw, predict, updatedCovariance } from './gaussian';
import type { CloudOptions } from './gaussian-sum';
import { picked } from './noise';
import { summariseCloud, trailsOf } from './report';
import { flowTogether } from './shared-flow';

/** A local flow has a covariance for each particle; a shared flow has one, at the last estimate. */
type State = { particles: Tensor; logWeights: Tensor; cov?: Tensor; estimate: Tensor };

export interface InvertibleFlowOptions extends CloudOptions {
  isLocal: boolean;
  /**
   * The prior that the flow assumes: an extended Kalman filter's, as published, or the process noise alone.
   * The weights are exact for both. The first moves particles further than small process noise can excuse.
   */
  covariance: 'ekf' | 'process';
}

export function invertibleFlowFilter(
  model: StateSpaceModel,
  { particles: count, stepSizes, isLocal, covariance }: InvertibleFlowOptions,
): Filter<State> {
  const n = model.states.length;
  return {
    start: (initial, key) => ({
      particles: reshape(draw(key, initial, count), [count, n]),
      logWeights: full([count], -Math.log(count)),
      cov: covariance === 'ekf' ? broadcastTo(initial.cov, [isLocal ? count : 1, n, n]) : undefined,
      estimate: initial.mean,
    }),

    step(before, { transition, sensor }, key) {
      const [processKey, noiseKey, drawKey, resampleKey, showKey] = split(key, 5);
      // The switches come from their priors, so their probabilities cancel in the weights.
      const processPicks = categorical(processKey, transition.noise.weights, count);
      const noisePicks = categorical(noiseKey, sensor.noise.weights, count);
      const moved = transition.apply(before.particles);
      const noise = transition.noise.sample(drawKey, processPicks);
      const starts = add(moved, noise);

      const prior = predict(
        { mean: isLocal ? before.particles : before.estimate, cov: before.cov },
        transition,
        processPicks,
      );
      const problem = { ...sensor.flow(noisePicks), mu: prior.mean, P: prior.cov, stepSizes };
      const flowApart = (): ReturnType<typeof flowTogether> => {
        const { particles, logDet, trail } = localFlow(problem, prior.mean, asRows(starts));
        return { moved: reshape(particles, [count, n]), logDet, trails: trailsOf(model, starts, trail) };
      };
      const {
        moved: particles,
        logDet,
        trails,
      } = isLocal ? flowApart() : flowTogether(model, problem, starts);

      const processDensity = (v: Tensor): Tensor => picked(transition.noise.logDensities(v), processPicks);
      const likelihood = picked(sensor.logLikelihoods(particles), noisePicks);
      const weighted = normalise(
        addAll(
          before.logWeights,
          processDensity(sub(particles, moved)),
          likelihood,
          neg(processDensity(noise)),
          logDet,
        ),
      );
      const summary = summariseCloud(model, particles, sensor, showKey, weighted.weights, noisePicks);
      const switches = {
        process: weightByPick(weighted.weights, processPicks, transition.noise.count),
        observation: weightByPick(weighted.weights, noisePicks, sensor.noise.count),
      };

      const cov = before.cov && updatedCovariance(prior, sensor, noisePicks);
      const { picks, logWeights } = resampleIfNeeded(resampleKey, weighted);
      return {
        state: {
          particles: take(particles, picks),
          logWeights,
          cov: cov && isLocal ? take(cov, picks) : cov,
          estimate: asRows(summary.mean),
        },
        report: {
          ...summary,
          trails,
          switches,
          diagnostics: { logEvidence: weighted.logTotal, ess: weighted.ess },
        },
      };
    },
  };
}
