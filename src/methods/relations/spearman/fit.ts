// The correlation of ranks. Its Fisher transform is about normal with variance 1.06 / (n − 3), which gives the odds of a link.
import { logistic } from '../../../data/statistics';
import { FEWEST_SAMPLES, standardised, type View } from '../../../data/views/view';
import {
  compile,
  div,
  evaluate,
  matmul,
  maximum,
  mul,
  sqrt,
  square,
  sub,
  tensor,
  transpose,
  zeros,
  type Probe,
  type Tensor,
} from '../../../engine';
import type { RelationModel, RelationProblem } from '../../../tasks/relations/types';
import type { FitContext, Fitting } from '../../method';
import { assertPaired, pairedViews } from '../paired';
import type { SpearmanSettings } from '.';

const FISHER_VARIANCE = 1.06;
const LARGEST_CORRELATION = 1 - 1e-9;
/** Standardised ranks whose squares sum to less than this are constant. */
const LEAST_SPREAD = 1e-4;

/** From 1, with ties at their mean. A gap stays one. */
export function ranksOf(values: Float64Array): Float64Array {
  const order = [...values.keys()]
    .filter((i) => !Number.isNaN(values[i]))
    .toSorted((a, b) => values[a] - values[b]);
  const ranks = values.map(() => NaN);
  for (let [first, end] = [0, 0]; first < order.length; first = end) {
    while (end < order.length && values[order[end]] === values[order[first]]) end++;
    for (const i of order.slice(first, end)) ranks[i] = (first + 1 + end) / 2;
  }
  return ranks;
}

function rankTensors({ values, features, sampleCount }: View): { ranks: Tensor; seen: Tensor } {
  const ranks = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += sampleCount)
    ranks.set(standardised(ranksOf(values.subarray(start, start + sampleCount))), start);
  const shape = [features.length, sampleCount];
  return {
    ranks: tensor(
      ranks.map((rank) => rank || 0),
      shape,
    ),
    seen: tensor(
      ranks.map((rank) => Number(!Number.isNaN(rank))),
      shape,
    ),
  };
}

/** Each pair of features is compared on the samples that have both. */
function correlations(problem: RelationProblem): { rho: Tensor; count: Tensor } {
  const [x, y] = pairedViews(problem).map(rankTensors);
  const over = (a: Tensor, b: Tensor): Tensor => matmul(a, transpose(b));
  const count = over(x.seen, y.seen);
  const [sumX, sumY] = [over(x.ranks, y.seen), over(x.seen, y.ranks)];
  const centred = (products: Tensor, a: Tensor, b: Tensor): Tensor =>
    sub(products, div(mul(a, b), maximum(count, 1)));
  const spreadX = maximum(centred(over(square(x.ranks), y.seen), sumX, sumX), LEAST_SPREAD);
  const spreadY = maximum(centred(over(x.seen, square(y.ranks)), sumY, sumY), LEAST_SPREAD);
  return { rho: div(centred(over(x.ranks, y.ranks), sumX, sumY), sqrt(mul(spreadX, spreadY))), count };
}

export function check(problem: RelationProblem): void {
  assertPaired('spearman', problem);
}

export function probe({ views: [first, second], shared }: RelationProblem): Probe {
  const right = zeros([shared.source.length, second.features.length]);
  return (backend) =>
    compile(backend, zeros([first.features.length, shared.source.length]), (left) => ({
      state: left,
      output: matmul(left, right),
    }));
}

export async function* fit(
  problem: RelationProblem,
  { sign, effect }: SpearmanSettings,
  { backend }: FitContext,
): Fitting<RelationModel> {
  yield { phase: 'Correlating', step: 0, steps: 1 };
  const { rho, count } = await evaluate(backend, correlations(problem), { precise: true });
  const score = rho.map((value, at) =>
    count[at] < FEWEST_SAMPLES ? 0 : sign === 'signed' ? value : Math.abs(value),
  );
  const shift = Math.atanh(effect);
  const p = score.map((value, at) => {
    const z = Math.atanh(Math.max(-LARGEST_CORRELATION, Math.min(value, LARGEST_CORRELATION)));
    const precision = Math.max(count[at] - 3, 0) / FISHER_VARIANCE;
    const towards = precision * shift * (z - shift / 2);
    // A link of either sign: the mean of the two likelihood ratios.
    return logistic(
      sign === 'signed' ? towards : towards + Math.log1p(Math.exp(-2 * precision * shift * z)) - Math.LN2,
    );
  });
  return { model: { predict: async () => ({ p, score }) }, steps: 1, values: {} };
}
