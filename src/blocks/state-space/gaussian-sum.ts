// The Gaussian sum filter, and PF-GMM, which gives each of its components a flowed cloud (Pal, 2022, chapter 3).
// With one component they are the extended Kalman filter and the localised Daum–Huang filter.
import type { StateSpaceModel } from '../../data/model/model';
import {
  add,
  broadcastTo,
  log,
  mapTree,
  mean,
  reshape,
  slice,
  split,
  tensor,
  type Tensor,
} from '../../engine';
import { endOf, localFlow, take } from '../../kernels';
import { IMPOSSIBLE, normalise, reduceMixture, stratified, weightByPick } from '../weights';
import type { Filter } from './filter';
import { draw, predict, update, type Gaussian } from './gaussian';
import { cloudOf, summariseGaussians, TRAILS_SHOWN, trailsOf, type Report } from './report';
import type { Row } from './row';

export interface Reduction {
  /** How many components are kept after the update, and after the prediction. */
  components: number;
  predictedComponents: number;
  threshold: number;
}

export interface CloudOptions {
  /** For each component. */
  particles: number;
  stepSizes: number[];
}

type Mixture = Gaussian & { logWeights: Tensor };

export const SINGLE_GAUSSIAN: Reduction = { components: 1, predictedComponents: 1, threshold: 0 };

/** Noise without a mixture never makes a second component. */
export function reductionFor({ process, measurement }: StateSpaceModel, wanted: Reduction): Reduction {
  return process.components.length * measurement.components.length === 1 ? SINGLE_GAUSSIAN : wanted;
}

/** How many components there are between an update and its reduction. */
export function updatedComponents(model: StateSpaceModel, wanted: Reduction): number {
  const { components, predictedComponents } = reductionFor(model, wanted);
  return Math.max(components, predictedComponents) * model.measurement.components.length;
}

/** Every pair of one of `outer` and one of `inner` things, as two lists of indices. */
function pairs(outer: number, inner: number): [Tensor, Tensor] {
  const all = Array.from({ length: outer * inner }, (_, i) => i);
  return [tensor(all.map((i) => Math.floor(i / inner))), tensor(all.map((i) => i % inner))];
}

function chosen(gaussians: Gaussian, picks: Tensor): Gaussian {
  return mapTree({ mean: gaussians.mean, cov: gaussians.cov }, (values) => take(values, picks));
}

interface Hypotheses {
  /** For each predicted component: the component it comes from, and its process noise. */
  parents: Tensor;
  processPicks: Tensor;
  /** For each updated component: its prediction, the prior that this gives, and its observation noise. */
  predictions: Tensor;
  prior: Gaussian;
  noisePicks: Tensor;
}

/** Runs LEDH on a copy of each prediction's cloud, for each observation noise. The result is [updated, particles, n]. */
function flowClouds(
  before: Gaussian,
  { parents, processPicks, predictions, prior, noisePicks }: Hypotheses,
  { transition, sensor }: Row,
  { particles, stepSizes }: CloudOptions,
  key: Tensor,
): { clouds: Tensor; path: Tensor } {
  const [drawKey, noiseKey] = split(key);
  const n = before.mean.shape[1];
  const moved = transition.apply(take(draw(drawKey, before, particles), parents));
  const noise = transition.noise.sample(noiseKey, take(processPicks, pairs(parents.size, particles)[0]));
  const starts = take(add(moved, reshape(noise, moved.shape)), predictions);

  const [owners] = pairs(predictions.size, particles);
  const forEachParticle = (values: Tensor): Tensor =>
    predictions.size === 1 ? values : take(values, owners);
  const problem = {
    ...sensor.flow(take(noisePicks, owners)),
    mu: forEachParticle(mean(starts, 1)),
    P: forEachParticle(prior.cov),
    stepSizes,
  };
  const flowed = localFlow(problem, reshape(starts, [owners.size, n]));
  return { clouds: reshape(endOf(flowed), starts.shape), path: flowed.path };
}

export function gaussianSumFilter(
  model: StateSpaceModel,
  { components, predictedComponents, threshold }: Reduction,
  cloud?: CloudOptions,
): Filter<Mixture> {
  const n = model.states.length;
  return {
    start: (initial) => ({
      mean: broadcastTo(initial.mean, [components, n]),
      cov: broadcastTo(initial.cov, [components, n, n]),
      logWeights: tensor(Array.from({ length: components }, (_, i) => (i === 0 ? 0 : IMPOSSIBLE))),
    }),

    step(before, row, key) {
      const { transition, sensor } = row;
      const [predictKey, updateKey, flowKey, showKey] = split(key, 4);
      const [from, by] = pairs(components, transition.noise.count);
      const priorWeights = add(take(before.logWeights, from), take(log(transition.noise.weights), by));
      const kept = reduceMixture(
        predictKey,
        priorWeights,
        Math.max(predictedComponents, components),
        threshold,
      );
      const [parents, processPicks] = [take(from, kept.picks), take(by, kept.picks)];

      const [predictions, noisePicks] = pairs(parents.size, sensor.noise.count);
      const prior = chosen(predict(chosen(before, parents), transition, processPicks), predictions);
      const { posterior, logLikelihood } = update(prior, sensor, noisePicks);
      const { weights, logWeights, logTotal } = normalise(
        add(
          add(take(kept.logWeights, predictions), take(log(sensor.noise.weights), noisePicks)),
          logLikelihood,
        ),
      );

      let views: Pick<Report, 'cloud' | 'groups' | 'trails'> = {};
      if (cloud) {
        // The filters give the covariances and the weights, and the particles the means.
        const { clouds, path } = flowClouds(
          before,
          { parents, processPicks, predictions, prior, noisePicks },
          row,
          cloud,
          flowKey,
        );
        posterior.mean = mean(clouds, 1);
        const [owners] = pairs(predictions.size, cloud.particles);
        const particleWeights = take(weights, owners);
        const starts = reshape(slice(path, 0, 1, 1), [owners.size, n]);
        views = {
          ...cloudOf(
            model,
            reshape(clouds, [owners.size, n]),
            showKey,
            particleWeights,
            take(noisePicks, owners),
          ),
          trails: trailsOf(
            model,
            starts,
            slice(path, 1, path.shape[1], 1),
            stratified(showKey, particleWeights, TRAILS_SHOWN),
          ),
        };
      }
      const switches = {
        process: weightByPick(weights, take(processPicks, predictions), transition.noise.count),
        observation: weightByPick(weights, noisePicks, sensor.noise.count),
      };
      const report = {
        ...summariseGaussians(model, posterior, sensor, weights),
        ...views,
        switches,
        diagnostics: { logEvidence: logTotal },
      };
      const next = reduceMixture(updateKey, logWeights, components, threshold);
      return { state: { ...chosen(posterior, next.picks), logWeights: next.logWeights }, report };
    },
  };
}
