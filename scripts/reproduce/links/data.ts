import { csvFile } from '../../../src/data/catalog/entry';
import { edgesOf, type EdgeList } from '../../../src/data/graph';
import { HostRandom } from '../../../src/engine';
import { adamicAdar } from '../../../src/methods/link-prediction/adamic-adar';
import type { Method } from '../../../src/methods/method';
import { DEFAULT_HOLDOUT } from '../../../src/notebook/load-data';
import { linkPrediction } from '../../../src/tasks/link-prediction';
import { joinPairs } from '../../../src/tasks/link-prediction/pairs';
import { withhold } from '../../../src/tasks/link-prediction/split';
import type { LinkPrediction } from '../../../src/tasks/link-prediction/types';
import { rocAuc } from '../../../src/tasks/ranking';
import { catalogData, meansOf } from '../catalog-data';
import { atLeast, fitAndScore, readFiles, type Experiment, type Figures } from '../experiment';

const SEEDS = 5;

/** The method gets nine tenths of the edges as a file, and hides its usual fifth of those. The score is from its written probabilities. */
export function onWithheldTenth(
  id: string,
  method: Method<LinkPrediction>,
): (seed: number) => Promise<Figures> {
  return async (seed) => {
    const { graph } = (await catalogData(linkPrediction, id)).data;
    const count = Math.round(graph.neighbour.length / 20);
    const { rest, trial } = withhold(graph, count, new HostRandom(seed, 'a user’s own split'));
    const listOf = (name: string, { source, target }: EdgeList): ReturnType<typeof csvFile> =>
      csvFile(
        name,
        ['source', 'target'],
        Array.from(source, (node, i) => [node, target[i]]),
      );
    const files = {
      edges: listOf('edges.csv', edgesOf(rest)),
      pairs: listOf('pairs.csv', joinPairs(trial.links, trial.nonLinks)),
    };
    const data = await readFiles(linkPrediction, files, seed);
    const { predictions } = await fitAndScore(
      method,
      { data, split: { share: DEFAULT_HOLDOUT } },
      { preset: 'quick', seed },
    );
    const p = predictions.rows.map((row) => Number(row[2]));
    return { auc: rocAuc(p.slice(0, count), p.slice(count)) };
  };
}

export function usAirAsUser(method: Method<LinkPrediction>): Experiment {
  return {
    protocol: 'USAir as a bare edge list, a tenth withheld; quick',
    seeds: SEEDS,
    targets: { auc: atLeast(0.88) },
    run: onWithheldTenth('usair', method),
    baselines: meansOf('auc', SEEDS, { 'adamic-adar': onWithheldTenth('usair', adamicAdar) }),
  };
}
