import { momentsOf } from '../../src/data/statistics';
import type { Method, Preset, Settings } from '../../src/methods/method';
import { graphDgmrf } from '../../src/methods/node-regression/graph-dgmrf';
import { igmrf } from '../../src/methods/node-regression/igmrf';
import { labelPropagation } from '../../src/methods/node-regression/label-propagation';
import type { NodeRegression } from '../../src/tasks/node-regression/types';
import {
  atLeast,
  atMost,
  between,
  fitAndScore,
  near,
  within,
  type Experiment,
  type Figures,
} from './experiment';
import { catalogGraph, preparedGraph, type GraphData } from './graph-data';

type Load = () => Promise<GraphData>;

const chameleon: Load = () => catalogGraph('wikipedia-chameleon');
const california: Load = () => preparedGraph('california');
const synthetic: Load = () => preparedGraph('layers3');

function scores(
  method: Method<NodeRegression>,
  load: Load,
  settings: Settings = {},
  preset: Preset = 'paper',
): Experiment['run'] {
  return async (seed) => {
    const data = await load();
    const { metrics, mean, sd } = await fitAndScore(method, data, { preset, settings, seed });
    if (!data.arrays?.true_post_mean || !('heldOut' in data.split)) return metrics;
    const { heldOut } = data.split;
    const error = (ours: Float64Array, truth: Float64Array): number =>
      momentsOf(heldOut.map((node) => Math.abs(ours[node] - truth[node]))).mean;
    return {
      ...metrics,
      meanError: error(mean, data.arrays.true_post_mean.values),
      sdError: error(sd, data.arrays.true_post_std.values),
    };
  };
}

function baselines(load: Load, preset: Preset, settings: Settings = {}): () => Promise<Figures> {
  return async () => ({
    'label-propagation rmse': (await scores(labelPropagation, load, {}, preset)(0)).rmse,
    'igmrf rmse': (await scores(igmrf, load, settings, preset)(0)).rmse,
  });
}

function quick(name: string, load: Load): Experiment {
  const targets = { rmse: {}, coverage90: between(0.86, 0.94) };
  return {
    protocol: `${name}; \`quick\``,
    seeds: 3,
    targets,
    run: scores(graphDgmrf, load, {}, 'quick'),
    baselines: baselines(load, 'quick'),
  };
}

const SPATIAL_RIDGE = { epsilon: 1e-6 };

export const nodeRegressionExperiments: Record<string, Experiment[]> = {
  'graph-dgmrf': [
    {
      protocol: 'Chameleon; `paper`, 1 layer',
      seeds: 3,
      targets: { rmse: within(1, 1.589), crps: within(1, 0.883), elbo: near(0.01, -1) },
      run: scores(graphDgmrf, chameleon),
      baselines: baselines(chameleon, 'paper'),
    },
    {
      protocol: 'Chameleon; `paper`, 3 layers',
      seeds: 3,
      targets: { rmse: within(2, 1.511), crps: within(2, 0.835), elbo: { published: -0.981 } },
      run: scores(graphDgmrf, chameleon, { layers: 3 }),
    },
    {
      protocol: 'Synthetic, 3 layers; `paper`, 20,000 steps',
      seeds: 3,
      targets: {
        meanError: atMost(0.0018, 0.00151),
        sdError: atMost(0.0027, 0.00221),
        elbo: atLeast(2.12, 2.129),
      },
      run: scores(graphDgmrf, synthetic, { layers: 3, steps: 20_000, logDet: 'eigen' }),
    },
    {
      protocol: 'California without features; `paper`, 1 layer, power series',
      seeds: 1,
      targets: { rmse: within(2, 0.06909), crps: { published: 0.03665 } },
      run: scores(graphDgmrf, california, { features: false, logDet: 'series' }),
      baselines: baselines(california, 'paper', SPATIAL_RIDGE),
    },
    {
      protocol: 'California with features; `paper`, 1 layer, power series',
      seeds: 1,
      targets: { rmse: within(2, 0.05894), crps: { published: 0.03078 } },
      run: scores(graphDgmrf, california, { logDet: 'series' }),
    },
    quick('Chameleon', chameleon),
    {
      protocol: 'Chameleon; `quick`, 3 layers',
      seeds: 3,
      targets: { rmse: within(2, 1.511), crps: within(2, 0.835), elbo: { published: -0.981 } },
      run: scores(graphDgmrf, chameleon, { layers: 3 }, 'quick'),
    },
    quick('US unemployment', () => catalogGraph('us-unemployment')),
    quick('California with features', california),
  ],
  'label-propagation': [
    {
      protocol: 'Chameleon; `paper`',
      seeds: 1,
      targets: { rmse: near(0.0005, 2.102) },
      run: scores(labelPropagation, chameleon),
    },
    {
      protocol: 'California; `paper`',
      seeds: 1,
      targets: { rmse: near(0.000005, 0.06989) },
      run: scores(labelPropagation, california),
    },
  ],
  igmrf: [
    {
      protocol: 'Chameleon; `paper`',
      seeds: 3,
      targets: { rmse: within(1, 1.805), crps: within(1, 1.03) },
      run: scores(igmrf, chameleon),
    },
    {
      protocol: 'California; `paper`, ε = 1e-6',
      seeds: 3,
      targets: { rmse: within(1, 0.06989), crps: within(1, 0.03841) },
      run: scores(igmrf, california, SPATIAL_RIDGE),
    },
  ],
};
