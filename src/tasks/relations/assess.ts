import type { OutputTable } from '../../data/csv';
import { InputError } from '../../data/errors';
import type { TwoViews } from '../../data/views/two-views';
import { binaryCalibrationError } from '../calibration';
import { evenlySpaced } from '../pictures';
import { averagePrecision, bestFirst, rocAuc, rocCurve } from '../ranking';
import type { Effort } from '../task';
import { accuraciesAbove, NEGATIVE_ACCURACY } from './accuracy';
import type { RelationModel, RelationResult, RelationSplit } from './types';

const LEVELS = evenlySpaced(0.8, 0.995, 40);
const MOST_IN_DRAFT = 1000;

/** Every pair that is not a known link counts as unrelated. */
function judge(
  { views, links, rivals }: TwoViews,
  score: Float64Array,
  p: Float64Array,
): Pick<RelationResult, 'metrics' | 'roc' | 'tradeOff'> {
  if (!links || links.source.length === score.length) return { metrics: {} };
  const width = views[1].features.length;
  const known = new Set(links.source.map((i, link) => i * width + links.target[link]));
  const [good, bad] = [true, false].map((isLink) => score.filter((_, at) => known.has(at) === isLink));
  const metrics = {
    auc: rocAuc(good, bad),
    averagePrecision: averagePrecision(good, bad),
    chancePrecision: good.length / score.length,
    calibrationError: binaryCalibrationError(p, (at) => known.has(at)),
  };
  const roc = rocCurve(good, bad);
  if (!rivals) return { metrics, roc };
  const above = accuraciesAbove(score, width, links, rivals);
  const { positive, negative, chance } = above(NEGATIVE_ACCURACY);
  const points = Array.from(LEVELS, above);
  return {
    metrics: { ...metrics, positiveAccuracy: positive, negativeAccuracy: negative, chanceAccuracy: chance },
    roc,
    tradeOff: {
      x: points.map((at) => at.negative),
      y: points.map((at) => at.positive),
      chance: points.map((at) => at.chance),
    },
  };
}

export async function assess(
  data: TwoViews,
  { protocol }: RelationSplit,
  model: RelationModel,
  effort: Effort,
): Promise<RelationResult> {
  const prediction = await model.predict(effort);
  const { p, score = p, interval } = prediction;
  if (!p.every(Number.isFinite))
    throw new InputError('The link probabilities overflowed. Lower the learning rate.');
  const [rows, columns] = data.views.map(({ features }) => features);
  const order = bestFirst(score).subarray(0, effort === 'full' ? undefined : MOST_IN_DRAFT);
  const tableOf = (values: Record<string, Float64Array>): OutputTable => ({
    header: ['source', 'target', ...Object.keys(values)],
    rows: Array.from(order, (at) => [
      rows[Math.floor(at / columns.length)],
      columns[at % columns.length],
      ...Object.values(values).map((own) => own[at]),
    ]),
  });
  return {
    ...prediction,
    ...judge(data, score, p),
    score,
    best: order.slice(0, MOST_IN_DRAFT),
    predictions: tableOf({ p }),
    tables: { scores: tableOf({ p, ...(interval && { low: interval[0], high: interval[1] }), score }) },
    protocol,
    warnings: [],
  };
}
