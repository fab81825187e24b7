import { mean, quantile } from 'd3';
import { momentsOf } from '../../../src/data/statistics';
import { ffvd, type FfvdSettings } from '../../../src/methods/dynamics/ffvd';
import { mixingOf, type Marginal } from '../../../src/methods/dynamics/ffvd/mixing';
import { sampleChain, type FinishedChain } from '../../../src/methods/dynamics/ffvd/sampling';
import { resultOf } from '../../../src/methods/map-yields';
import type { Preset, Settings } from '../../../src/methods/method';
import { resolveSettings } from '../../../src/methods/settings';
import {
  atMost,
  bareContext,
  between,
  fitAndScore,
  onMean,
  type Experiment,
  type Figures,
  type Target,
} from '../experiment';
import { syntheticSystem } from './ffvd-synthetic';
import { quickOnPlants } from './quick';
import { catalogSeries, references } from './series';

/** 476 rounds of 21 are 10,000 Hamiltonian steps. */
const SMALLER = { inducing: 30, steps: 476 };

function identification(
  protocol: string,
  id: string,
  preset: Preset,
  chosen: Settings,
  rmse: Target,
): Experiment {
  const settings = { protocol: 'ffvd', ...chosen };
  return {
    protocol,
    seeds: 3,
    targets: { rmse, coverage90: {}, splitRHat: {} },
    run: async (seed) =>
      (await fitAndScore(ffvd, await catalogSeries(id), { preset, settings, seed })).metrics,
    baselines: async () => references(await catalogSeries(id), 'ffvd'),
  };
}

function furnace(sampler: string, rmse: Target): Experiment {
  const protocol = `Gas furnace, protocol ffvd; \`paper\` sampler=${sampler} inducing=30 steps=476`;
  return identification(protocol, 'gas-furnace', 'paper', { ...SMALLER, sampler }, rmse);
}

const rootMeanSquare = (values: ArrayLike<number>): number =>
  Math.hypot(...Array.from(values)) / Math.sqrt(values.length);

async function synthetic(seed: number): Promise<Figures> {
  const { truth, readings, observed, start } = await syntheticSystem(seed);
  const run = (sampler: string): Promise<FinishedChain> => {
    const chosen = { sampler, hyperParameters: 'fixed', samples: 50 };
    const settings = resolveSettings(ffvd, 'paper', chosen) as FfvdSettings;
    return resultOf(sampleChain(observed, start, settings, bareContext(seed), () => ({})));
  };
  const [collapsed, joint] = [await run('collapsed'), await run('joint')];
  const [states, others] = [(await mixingOf(collapsed.samples)).x, (await mixingOf(joint.samples)).x];
  const centre = ({ draws }: Marginal): number => momentsOf(draws).mean;
  const error = ({ draws, effectiveSize }: Marginal): number =>
    momentsOf(draws).sd / Math.sqrt(effectiveSize);
  const covers = ({ draws }: Marginal, t: number): number =>
    Number((quantile(draws, 0.05) ?? NaN) <= truth[t] && truth[t] <= (quantile(draws, 0.95) ?? NaN));
  return {
    ...collapsed.metrics,
    errorOverReadings:
      rootMeanSquare(truth.map((x, t) => centre(states[t]) - x)) /
      rootMeanSquare(truth.map((x, t) => readings[t] - x)),
    stateCoverage90: mean(states.map(covers)) ?? NaN,
    samplersApartInErrors: rootMeanSquare(
      states.map((one, t) => (centre(one) - centre(others[t])) / Math.hypot(error(one), error(others[t]))),
    ),
  };
}

export const ffvdExperiments: Experiment[] = [
  furnace('collapsed', onMean(atMost(0.85, 0.548))),
  furnace('joint', { published: 0.571 }),
  furnace('particle', { published: 0.669 }),
  identification('Actuator, protocol ffvd; `quick`', 'actuator', 'quick', {}, { published: 0.259 }),
  {
    protocol: 'Synthetic systems that stay in [−2, 2]; `paper` hyperParameters=fixed samples=50',
    seeds: 5,
    targets: {
      errorOverReadings: atMost(1),
      stateCoverage90: onMean(between(0.8, 0.98)),
      samplersApartInErrors: atMost(1.5),
      nonGaussianStates: { published: 0.1 },
      nonGaussianInducing: { published: 0.5 },
    },
    run: synthetic,
  },
  quickOnPlants(ffvd),
];
