// A distribution over graphs, a predictor that uses them, and their losses.
import type { EdgeList } from '../../../data/graph';
import type { Moments } from '../../../data/statistics';
import {
  abs,
  add,
  div,
  exp,
  HostRandom,
  maximum,
  mul,
  neg,
  reshape,
  split,
  stopGradient,
  sub,
  sum,
  zeros,
  type Tensor,
} from '../../../engine';
import type { ForecastProblem } from '../../../tasks/network-forecast/types';
import { siteMoments } from '../../../tasks/sensors/site-moments';
import { remember, type Remembering } from '../../memory';
import type { Batch, Targets } from './batch';
import { neighboursOfArcs, type Neighbours } from './neighbours';
import { graphLoss, logSpread, newSpread, type SpreadParameters } from './objective';
import { PREDICTORS, type PredictorParameters } from './predictors';
import { binaryEdges, relaxedEdges, subsetNeighbourhoods, type DrawnGraph, type Sampler } from './samplers';
import { scorerFor, type ScorerParameters } from './scorers';
import { contextColumns } from '../windows';
import type { GraphLearningSettings } from '.';

const RANDOM_EDGE_CHANCE = 0.1;

export type Parameters = {
  graph: ScorerParameters;
  predictor: PredictorParameters;
  spread: SpreadParameters;
};

export interface GraphModel {
  start: Parameters;
  scaling: Pick<Moments, 'mean' | 'sd'>[];
  sampler: Sampler;
  scores: (parameters: Parameters, batch: Batch) => Tensor;
  /** With the central graph, or with a key on one drawn graph for all windows. Both are [rows, horizon]. */
  forecast: (parameters: Parameters, batch: Batch, key?: Tensor) => { mean: Tensor; spread: Tensor };
  /** Its three terms reach disjoint parameters. Only `error`, the mean absolute one, is worth showing. */
  loss: (parameters: Parameters, batch: Batch & Targets, key: Tensor) => { total: Tensor; error: Tensor };
}

/** K and D, as far as the number of sites allows. */
export function subsetSizes(
  { sampler, neighbours, dummies }: GraphLearningSettings,
  sites: number,
): { neighbours: number; dummies: number } {
  const count = Math.min(neighbours, sites - 1);
  return { neighbours: count, dummies: sampler === 'sns' ? Math.min(dummies, count - 1) : 0 };
}

function fixedArcs(
  { arcs, sites: { length: sites } }: ForecastProblem,
  graph: GraphLearningSettings['graph'],
  random: HostRandom,
): EdgeList | undefined {
  if (graph === 'learned') return undefined;
  if (graph === 'given') return arcs;
  const keys = Array.from({ length: graph === 'random' ? sites * sites : 0 }, (_, key) => key).filter(
    (key) => key % (sites + 1) > 0 && random.uniform() < RANDOM_EDGE_CHANCE,
  );
  return { source: keys.map((key) => key % sites), target: keys.map((key) => Math.floor(key / sites)) };
}

export function graphModel(
  problem: ForecastProblem,
  settings: GraphLearningSettings,
  seed: number,
  context: Remembering = {},
): GraphModel {
  const {
    values,
    horizon,
    sites: { length: sites },
  } = problem;
  const { temperature, points, perLayer, baseline, surrogate } = settings;
  const random = new HostRandom(seed, 'graph learning');
  const { neighbours, dummies } = subsetSizes(settings, sites);
  const shape = { ...settings, sites, horizon, dummies, context: contextColumns(problem).length };
  const [scorer, predictor] = [
    scorerFor(settings, shape, random),
    PREDICTORS[settings.predictor](shape, random),
  ];
  const start = { graph: scorer.start, predictor: predictor.start, spread: newSpread(shape, random) };
  const sampler = {
    sns: subsetNeighbourhoods(neighbours, points),
    bes: binaryEdges,
    concrete: relaxedEdges(temperature, false),
    'straight-through': relaxedEdges(temperature, true),
  }[settings.sampler];
  const arcs = fixedArcs(problem, settings.graph, random);
  const fixed = arcs && neighboursOfArcs(arcs, sites);

  const scores: GraphModel['scores'] = ({ graph }, batch) => scorer.scores(graph, batch);
  const drawn = (phi: Tensor, key: Tensor, count: number): DrawnGraph[] =>
    split(key, perLayer ? predictor.hops : 1).map((own) => sampler.draw(phi, own, count));
  const predict = (parameters: Parameters, batch: Batch, graphs: readonly Neighbours[]): Tensor =>
    predictor.predict(
      parameters.predictor,
      batch,
      Array.from({ length: predictor.hops }, (_, hop) => graphs[hop] ?? graphs[0]),
    );

  return {
    start,
    // The filter is that of the raw readings.
    scaling: remember(context, 'scaling', () => siteMoments(values, sites)).map((own) =>
      settings.predictor === 'filter' ? { mean: 0, sd: 1 } : own,
    ),
    sampler,
    scores,
    forecast(parameters, batch, key) {
      const phi = scores(parameters, batch);
      const mean = predict(
        parameters,
        batch,
        fixed ? [fixed] : key ? drawn(phi, key, phi.shape[0]) : [sampler.central(phi)],
      );
      return { mean, spread: exp(logSpread(parameters.spread, batch, mean)) };
    },
    loss(parameters, batch, key) {
      const { future, isKnown } = batch;
      const windows = future.shape[0] / sites;
      const errorsOf = (forecast: Tensor): Tensor => mul(abs(sub(forecast, future)), isKnown);
      const costsOf = (forecast: Tensor): Tensor => reshape(sum(errorsOf(forecast), 1), [windows, sites]);
      const perTarget = (total: Tensor): Tensor => div(total, maximum(sum(isKnown), 1));

      const phi = scores(parameters, batch);
      const graphs = fixed ? [] : drawn(phi, key, windows);
      const forecast = predict(parameters, batch, fixed ? [fixed] : graphs);
      const central = stopGradient(fixed ? forecast : predict(parameters, batch, [sampler.central(phi)]));
      const likelihoods = graphs.flatMap(({ logLikelihood }) => logLikelihood ?? []);
      const ofGraph =
        likelihoods.length > 0
          ? graphLoss(sub(costsOf(forecast), baseline ? costsOf(central) : 0), likelihoods, surrogate)
          : zeros([]);
      const logScale = logSpread(parameters.spread, batch, central);
      const ofSpread = sum(add(mul(errorsOf(central), exp(neg(logScale))), mul(logScale, isKnown)));
      const error = perTarget(sum(errorsOf(forecast)));
      return { total: add(error, perTarget(add(ofGraph, ofSpread))), error };
    },
  };
}
