import { featureMatrix, neighbourhoodsOf } from '../../../src/blocks/graph-networks/inputs';
import { adamicAdar } from '../../../src/methods/link-prediction/adamic-adar';
import { embeddingModel } from '../../../src/methods/link-prediction/embeddings';
import { sigVae, type SigVaeSettings } from '../../../src/methods/link-prediction/sig-vae';
import type { Inputs } from '../../../src/methods/link-prediction/sig-vae/encoder';
import { embeddingOf, type Posterior } from '../../../src/methods/link-prediction/sig-vae/posterior';
import { trainStage } from '../../../src/methods/link-prediction/sig-vae/training';
import {
  DRAWS_FOR_MEAN,
  firstStageOf,
  meansAsFeatures,
  validated,
} from '../../../src/methods/link-prediction/sig-vae/stages';
import { vgae } from '../../../src/methods/link-prediction/vgae';
import { resultOf } from '../../../src/methods/map-yields';
import { linkPrediction } from '../../../src/tasks/link-prediction';
import { aucOn } from '../../../src/tasks/link-prediction/assess';
import type { Graph } from '../../../src/data/graph';
import { catalogData, meansOf, scoresOn } from '../catalog-data';
import { atLeast, bareContext, onMean, type Experiment, type Figures, type Target } from '../experiment';
import { usAirAsUser } from './data';

type Choices = Partial<SigVaeSettings>;
type Scores = (seed: number) => Promise<Figures>;

const SEEDS = 3;
const protocol = '85/5/10';
/** The authors' model, on a short schedule. */
const SHORT: Choices = {
  protocol,
  heads: 'separate',
  offset: 0,
  noise: 64,
  epochs: 400,
  rate: 0.005,
  warmUp: 300,
};
const FEATURELESS: Choices = {
  ...SHORT,
  noise: 32,
  epochs: 500,
  rate: 0.01,
  firstLatent: 128,
  firstEpochs: 150,
};
const POISSON: Choices = { decoder: 'bernoulli-poisson' };

function publishedOn(
  data: string,
  { variant = 'semi-implicit', decoder = 'inner-product' }: Choices,
): Figures {
  const own = sigVae.published?.find(
    (row) => row.data === data && row.settings.variant === variant && row.settings.decoder === decoder,
  );
  return own?.metrics ?? {};
}

function row(
  title: string,
  data: string,
  settings: Choices,
  least?: number,
  peers: Record<string, Scores> = {},
): Experiment {
  const { auc, averagePrecision } = publishedOn(data, settings);
  return {
    protocol: title,
    seeds: SEEDS,
    targets: {
      auc: least ? onMean(atLeast(least, auc)) : { published: auc },
      averagePrecision: { published: averagePrecision },
    },
    run: scoresOn(data, sigVae, settings),
    baselines: meansOf('auc', SEEDS, peers),
  };
}

const baselinesOn = (data: string): Record<string, Scores> => ({
  vgae: scoresOn(data, vgae, { protocol }),
  'adamic-adar': scoresOn(data, adamicAdar, { protocol }),
});

/** `overVgae` is the gain in AUC over the same network without noise, on the same split. */
function withGain(experiment: Experiment, data: string, settings: Choices, gain: Target): Experiment {
  return {
    ...experiment,
    targets: { ...experiment.targets, overVgae: gain },
    async run(seed) {
      const ours = await experiment.run(seed);
      const theirs = await scoresOn(data, sigVae, { ...settings, variant: 'vgae' })(seed);
      return { ...ours, overVgae: ours.auc - theirs.auc };
    },
  };
}

/** Wrong on purpose: the first stage learns from the whole graph, test edges included. The method itself is never given them. */
function withLeakingFirstStage(id: string, choices: Choices): Scores {
  return async (seed) => {
    const { data } = await catalogData(linkPrediction, id);
    const split = linkPrediction.split(data, { split: { share: 0.1 }, seed, protocol });
    const problem = linkPrediction.problem(data, split);
    const settings = sigVae.settings.parse(choices);
    const context = bareContext(seed);
    const train = async (
      phase: string,
      graph: Graph,
      x: Inputs['x'],
      own: SigVaeSettings,
    ): Promise<Posterior> => {
      const inputs = { smoothing: neighbourhoodsOf(graph).symmetric, x };
      const stage = {
        phase,
        graph,
        inputs,
        settings: own,
        validation: validated(problem, seed).trial,
        within: { before: 0, total: own.epochs },
      };
      return (await resultOf(trainStage(stage, context))).posterior;
    };
    const first = await train(
      'First stage',
      data.graph,
      featureMatrix(data.features, 'none'),
      firstStageOf(problem, settings) ?? settings,
    );
    const second = await train('Training', problem.graph, await meansAsFeatures(first), settings);
    const embedding = await embeddingOf(second, DRAWS_FOR_MEAN);
    return {
      auc: await aucOn(
        embeddingModel(context.backend, problem.graph, async () => embedding),
        split.heldOut,
      ),
    };
  };
}

function leakRow(name: string, data: string): Experiment {
  return {
    protocol: `${name}, a deliberate leak: the first stage has seen the test edges`,
    seeds: SEEDS,
    targets: { auc: { published: publishedOn(data, {}).auc } },
    run: withLeakingFirstStage(data, FEATURELESS),
  };
}

const twoStageRows = (name: string, data: string, least: number): Experiment[] => [
  row(`${name}, 85/5/10, two stages, inner product`, data, FEATURELESS, least, baselinesOn(data)),
  row(`${name}, 85/5/10, two stages, Bernoulli-Poisson`, data, { ...FEATURELESS, ...POISSON }, least),
];

const quickRow = (name: string, data: string): Experiment =>
  withGain(
    row(`${name}, 85/5/10; quick`, data, { protocol }, undefined, { vgae: baselinesOn(data).vgae }),
    data,
    { protocol },
    {},
  );

export const sigVaeExperiments: Experiment[] = [
  usAirAsUser(sigVae),
  withGain(
    row('Cora links, 85/5/10, 400 epochs, inner product', 'cora', SHORT, 0.895),
    'cora',
    SHORT,
    onMean(atLeast(-0.015, 0.0297)),
  ),
  row('Cora links, 85/5/10, 400 epochs, Bernoulli-Poisson', 'cora', { ...SHORT, ...POISSON }, 0.89),
  quickRow('Cora links', 'cora'),
  ...twoStageRows('USAir', 'usair', 0.8728),
  ...twoStageRows('NS', 'ns', 0.9204),
  leakRow('NS', 'ns'),
  leakRow('USAir', 'usair'),
  quickRow('Citeseer links', 'citeseer'),
];
