// The model that the task scores and shows. Nothing is computed until it is asked for, and nothing twice.
import type { Graph } from '../../../data/graph';
import { constantsLike, type Values } from '../../../engine';
import type { LinkModel } from '../../../tasks/link-prediction/types';
import { embeddingModel } from '../embeddings';
import { meanFormOf } from './mean-form';
import type { Parameters } from './model';
import { inducingPicture, parameterPictures, projectionOf, type Snapshot } from './pictures';
import { hiddenDraws, mixtureAt, scoresOf, type Setup } from './predict';
import { priorViews } from './prior-pictures';
import type { Start } from './start';

const DRAFT_DRAWS = 4;

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

/** The function makes the model for some parameters, given the path that its inducing nodes took to get there. */
export function modelMaker(
  start: Setup & Start,
  graph: Graph,
  { samples, featureCount }: { samples: number; featureCount: number },
): (parameters: Values<Parameters>, snapshots: readonly Snapshot[]) => LinkModel {
  const { backend, architecture } = start;
  const prior = once(() => priorViews(start, graph));
  const projection = once(() => projectionOf(start.linkInputs));
  return (parameters, snapshots) => {
    const setup = { ...start, parameters: constantsLike(start.parameters, parameters) };
    const draws = once(() => hiddenDraws(setup, samples));
    const fewDraws = once(() => hiddenDraws(setup, Math.min(samples, DRAFT_DRAWS)));
    const draft = embeddingModel(
      backend,
      graph,
      once(async () => meanFormOf(setup, await fewDraws())),
    );
    return {
      search: draft.search,
      score: async (pairs, effort) =>
        effort === 'draft'
          ? draft.score(pairs, effort)
          : scoresOf(await mixtureAt(setup, await draws(), pairs)),
      async views() {
        const [{ map, picture }, [nodes]] = [await prior(), await fewDraws()];
        const pictures = [
          inducingPicture(await projection(), architecture.inducingEdges, snapshots, nodes),
          ...parameterPictures(parameters, architecture.groups, featureCount),
          picture,
        ];
        return { maps: [map], pictures };
      },
    };
  };
}
