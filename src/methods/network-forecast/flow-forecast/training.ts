// One compiled update: a batch of windows, filtered and forecast, and Adam.
import { compileAscent } from '../../../blocks/ascent';
import { momentsOf } from '../../../data/statistics';
import { add, neg, split, tensor, type Backend, type Tensor } from '../../../engine';
import { arange, asColumns, take } from '../../../kernels';
import { contextAt, contextColumns, paddedReadings, randomOrigins } from '../windows';
import type { Network } from './cells';
import { trainingParticlesOf, type FlowModel } from './model';
import {
  drawNoise,
  likelihoodLoss,
  pointLoss,
  rollout,
  sitesFirst,
  type Noise,
  type Windows,
} from './rollout';
import type { Reading } from './updates';

const LONGEST_GRADIENT = 5;
const FINAL_RATE_SHARE = 0.05;
const GENTLE_STEPS = 10;

export type Batch = { past: Windows; future: Reading; noise: Noise };

/** Random windows of the steps that give gradients. No target lies beyond those. */
export function batchesOf({ problem, settings, learned, scaling }: FlowModel): (key: Tensor) => Batch {
  const { history, batch } = settings;
  const [sites, { horizon }] = [problem.sites.length, problem];
  const length = history + learned + horizon;
  const { held, seen } = paddedReadings(problem, learned, scaling, history);
  const steps = Array.from({ length }, (_, row) => Math.max(0, row - history));
  const context = tensor(contextAt(problem, steps), [length, sites, contextColumns(problem).length]);

  return (key) => {
    const [originKey, noiseKey] = split(key);
    const origins = randomOrigins(originKey, batch, learned, history);
    const cut = (table: Tensor, offset: number, count: number): Tensor =>
      sitesFirst(take(table, add(asColumns(arange(count)), add(origins, offset))));
    return {
      past: {
        y: cut(held, 0, history),
        seen: cut(seen, 0, history),
        context: cut(context, 0, history + horizon),
      },
      future: { y: cut(held, history, horizon), seen: cut(seen, history, horizon) },
      noise: drawNoise(noiseKey, [sites, batch, trainingParticlesOf(settings)], horizon, settings),
    };
  };
}

export function lossOf(
  { settings, walks, scaling }: FlowModel,
  network: Network,
  { past, future, noise }: Batch,
): Tensor {
  const forecast = rollout(network, walks, past, noise, settings);
  if (settings.loss === 'likelihood') return likelihoodLoss(forecast, future);
  const typical = momentsOf(scaling.map(({ sd }) => sd)).mean;
  const units = scaling.map(({ sd }) => sd / typical);
  return pointLoss(forecast, future, tensor(units, [units.length, 1, 1, 1]));
}

export function compileTraining(
  backend: Backend,
  model: FlowModel,
  seed: number,
): ReturnType<typeof compileAscent<Network>> {
  const batchAt = batchesOf(model);
  return compileAscent(backend, model.start, (network, key) => neg(lossOf(model, network, batchAt(key))), {
    seed,
    rate: model.settings.rate,
    steps: model.settings.steps,
    finalShare: FINAL_RATE_SHARE,
    gentleSteps: GENTLE_STEPS,
    longestGradient: LONGEST_GRADIENT,
  });
}
