import type { OutputTable } from '../../data/csv';
import { InputError } from '../../data/errors';
import { pairsAt, type Pairs } from '../../data/graph';
import type { LinkedNodes } from '../../data/network/linked-nodes';
import { binaryCalibration, binaryCalibrationError } from '../calibration';
import { averagePrecision, bestFirst, rocAuc, rocCurve, type Curve } from '../ranking';
import type { Effort } from '../task';
import { bestCandidates, MOST_CANDIDATES } from './candidates';
import { joinPairs } from './pairs';
import type { CloserLook, LinkModel, LinkResult, LinkScores, LinkSplit, ScoredPairs, Trial } from './types';

const REJECTION_STEPS = 20;
const FEWEST_OF_A_KIND = 10;
/** A draft scores no more of the user's pairs than this. */
const MOST_IN_DRAFT = 2000;

function doubtOf({ p, interval, doubt }: LinkScores): Float64Array {
  return doubt ?? p.map((value, i) => (interval ? interval[1][i] - interval[0][i] : value * (1 - value)));
}

/**
 * The AUC of the pairs whose doubt is below a threshold, against their share. The first `links` pairs are links.
 * Pairs of equal doubt stay or go together, and a share with very few of one kind is left out as noise.
 */
export function rejectionCurve(scores: LinkScores, links: number): Curve {
  const doubt = doubtOf(scores);
  const sorted = doubt.toSorted();
  const thresholds = Array.from(
    { length: REJECTION_STEPS },
    (_, step) => sorted[Math.ceil(((step + 1) * sorted.length) / REJECTION_STEPS) - 1],
  );
  const points = [...new Set(thresholds)].flatMap((threshold) => {
    const [good, bad] = [true, false].map((isLink) =>
      scores.score.filter((_, i) => i < links === isLink && doubt[i] <= threshold),
    );
    const share = (good.length + bad.length) / doubt.length;
    return share < 1 && Math.min(good.length, bad.length) < FEWEST_OF_A_KIND
      ? []
      : [[share, rocAuc(good, bad)]];
  });
  return { x: points.map(([share]) => share), y: points.map(([, auc]) => auc) };
}

export async function scorePairs(model: LinkModel, pairs: Pairs, effort: Effort): Promise<ScoredPairs> {
  const { source, target } = pairs;
  if (source.length === 0) return { source, target, p: new Float64Array(), score: new Float64Array() };
  const scores = await model.score(pairs, effort);
  if (!scores.p.every(Number.isFinite))
    throw new InputError('The link probabilities overflowed. Lower the learning rate.');
  source.forEach((node, i) => {
    if (node !== target[i]) return;
    scores.score[i] = -Infinity;
    for (const values of [scores.p, ...(scores.interval ?? [])]) values[i] = 0;
  });
  return { source, target, ...scores };
}

/** The `most` likeliest, in order. */
export function likeliestOf(scored: ScoredPairs, most: number): ScoredPairs {
  const order = bestFirst(scored.score).subarray(0, most);
  const pick = (values: Float64Array): Float64Array => Float64Array.from(order, (place) => values[place]);
  const { p, score, interval } = scored;
  return {
    ...pairsAt(scored, order),
    p: pick(p),
    score: pick(score),
    interval: interval && [pick(interval[0]), pick(interval[1])],
  };
}

export async function lookCloser({ ids }: LinkedNodes, model: LinkModel, node: number): Promise<CloserLook> {
  const target = Uint32Array.from(ids.keys());
  const links = await scorePairs(model, { source: target.map(() => node), target }, 'full');
  return { node, links, pictures: await model.examine?.(node, ids[node]) };
}

/** For choosing between models on a validation trial. NaN if it lacks either kind of pair. */
export async function aucOn(model: Pick<LinkModel, 'score'>, { links, nonLinks }: Trial): Promise<number> {
  const { score } = await scorePairs(model, joinPairs(links, nonLinks), 'draft');
  return rocAuc(score.subarray(0, links.source.length), score.subarray(links.source.length));
}

async function judge(
  model: LinkModel,
  { links, nonLinks }: Trial,
  effort: Effort,
): Promise<Pick<LinkResult, 'metrics' | 'roc' | 'rejection' | 'calibration'>> {
  const count = links.source.length;
  if (count === 0 || nonLinks.source.length === 0) return { metrics: {} };
  const scores = await scorePairs(model, joinPairs(links, nonLinks), effort);
  const [good, bad] = [scores.score.subarray(0, count), scores.score.subarray(count)];
  const rejection = rejectionCurve(scores, count);
  const metrics = {
    auc: rocAuc(good, bad),
    averagePrecision: averagePrecision(good, bad),
    surestHalfAuc: rejection.y[rejection.x.findIndex((share) => share >= 0.5)],
    brier: scores.p.reduce((total, p, i) => total + (p - Number(i < count)) ** 2, 0) / scores.p.length,
    calibrationError: binaryCalibrationError(scores.p, (i) => i < count),
  };
  return {
    metrics,
    roc: rocCurve(good, bad),
    rejection,
    calibration: effort === 'full' ? binaryCalibration(scores.p, (i) => i < count) : undefined,
  };
}

function pairTables(
  names: readonly string[],
  { source, target }: Pairs,
  { p, score, interval }: LinkScores,
): OutputTable[] {
  const tableOf = (columns: Record<string, Float64Array>): OutputTable => ({
    header: ['source', 'target', ...Object.keys(columns)],
    rows: Array.from(p, (_, i) => [
      names[source[i]],
      names[target[i]],
      ...Object.values(columns).map((values) => values[i]),
    ]),
  });
  return [tableOf({ p }), tableOf({ p, ...(interval && { low: interval[0], high: interval[1] }), score })];
}

export async function assess(
  data: LinkedNodes,
  split: LinkSplit,
  model: LinkModel,
  effort: Effort,
): Promise<LinkResult> {
  const { graph, ids, pairs: asked } = data;
  const judged = await judge(model, split.heldOut, effort);
  const { pairs, warnings } = asked
    ? {
        pairs:
          effort === 'full' ? asked : pairsAt(asked, [...asked.source.subarray(0, MOST_IN_DRAFT).keys()]),
        warnings: [],
      }
    : await bestCandidates(graph, split.training, model, effort);
  const scored = await scorePairs(model, pairs, effort);
  const best = likeliestOf(scored, MOST_CANDIDATES);
  const [predictions, scores] = asked
    ? pairTables(asked.names, asked.codes, scored)
    : pairTables(ids, best, best);
  const views = await model.views?.(effort);
  const { rejection } = judged;
  const columns = Object.entries(views?.nodeColumns ?? {});
  const tables = {
    scores,
    ...(rejection && {
      rejection: { header: ['share', 'auc'], rows: rejection.x.map((share, i) => [share, rejection.y[i]]) },
    }),
    ...(columns.length > 0 && {
      'node-summary': {
        header: ['id', ...columns.map(([name]) => name)],
        rows: ids.map((id, node) => [id, ...columns.map(([, values]) => values[node])]),
      },
    }),
  };
  return { ...judged, ...views, predictions, tables, best, protocol: split.protocol, warnings };
}
