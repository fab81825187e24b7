// A first guess at the states, by subspace identification: the readings themselves, and then the directions in which
// the past best predicts the future. Training from random states often ends in a model that ignores them.
import { leastSquares } from '../../blocks/least-squares';
import { range } from '../../data/vectors';
import {
  add,
  concat,
  div,
  evaluate,
  HostRandom,
  iterate,
  matmul,
  mean,
  slice,
  sqrt,
  square,
  sub,
  tensor,
  transpose,
  wasmBackend,
  type Tensor,
} from '../../engine';
import { lq } from '../../kernels';
import { interpolated, rowsIn, shifted, thinned, type Block, type Recorded } from './recorded';

const MOST_LAGS = 8;
const ROWS_PER_COEFFICIENT = 8;
const MOST_ROWS_FITTED = 3000;
/** For each row. It keeps the guess from leaning on the noise of the readings. */
const RIDGE = 1e-3;
/** A direction that predicts less than this is not blown up to unit variance. */
const WEAKEST_VARIANCE = 1e-4;

/** A state for every row. It is found in float64, whichever back end trains. */
export async function startingStates(recorded: Recorded, states: number): Promise<Block> {
  const y = interpolated(recorded);
  const hidden = states - y.width;
  if (hidden === 0) return y;
  const { controls, spans, rows } = recorded;
  const training = rowsIn(spans);
  const affordable = Math.floor(training.length / ROWS_PER_COEFFICIENT / (y.width + 2 * controls.width));
  const lags = Math.max(Math.min(MOST_LAGS, affordable), hidden, 2);
  const [back, ahead] = [-1, 1].map((sign) =>
    Array.from({ length: lags }, (_, i) => (sign < 0 ? -i : i + 1)),
  );
  const whole = rowsIn(spans.map(([from, to]) => [from, Math.max(to - lags, from + 1)]));
  const fitted = thinned(whole, MOST_ROWS_FITTED);
  const ridge = RIDGE * fitted.length;

  const pastOf = (some: number[]): Tensor =>
    concat([shifted(recorded, y, some, back), shifted(recorded, controls, some, back)]);
  const past = pastOf(fitted);
  const [size] = past.shape;
  const withFuture = concat([past, shifted(recorded, controls, fitted, ahead)]);
  const predictor = slice(leastSquares(withFuture, shifted(recorded, y, fitted, ahead), ridge), 0, size, 1);
  const explained = leastSquares(slice(past, 0, y.width), matmul(predictor, past), ridge);
  const beyond = (of: Tensor): Tensor => sub(matmul(predictor, of), matmul(explained, slice(of, 0, y.width)));

  const unexplained = beyond(past);
  const scatter = matmul(unexplained, transpose(unexplained));
  const random = new HostRandom(0, 'directions');
  const guess = tensor(
    Float64Array.from({ length: hidden * lags * y.width }, () => random.normal()),
    [hidden, lags * y.width],
  );
  const directions = iterate(50, (rowsSoFar: Tensor) => lq(matmul(rowsSoFar, scatter)).Q, guess);
  const sds = sqrt(
    add(mean(square(matmul(directions, unexplained)), 1, { keepAxis: true }), WEAKEST_VARIANCE),
  );
  const everywhere = pastOf(range(rows));
  const all = concat([slice(everywhere, 0, y.width), div(matmul(directions, beyond(everywhere)), sds)]);
  return { values: await evaluate(wasmBackend('float64'), transpose(all)), width: states };
}
