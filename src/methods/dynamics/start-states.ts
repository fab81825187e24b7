// A first guess at the states, by subspace identification: the readings themselves, and then the directions in which
// the past best predicts the future. Training from random states often ends in a model that ignores them.
import { leastSquares } from '../../blocks/least-squares';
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
import { rowsIn, type Block, type Recorded } from './recorded';

const MOST_LAGS = 8;
const ROWS_PER_COEFFICIENT = 8;
const MOST_ROWS_FITTED = 3000;
/** For each row. It keeps the guess from leaning on the noise of the readings. */
const RIDGE = 1e-3;
/** A direction that predicts less than this is not blown up to unit variance. */
const WEAKEST_VARIANCE = 1e-4;

/** The readings, with straight lines across their gaps. */
export function interpolated({ y, mask, recordings }: Recorded): Block {
  const { width } = y;
  const values = y.values.slice();
  for (const [from, to] of recordings) {
    for (let j = 0; j < width; j++) {
      const known = rowsIn([[from, to]]).filter((row) => mask.values[row * width + j]);
      for (let row = from, next = 0; row < to && known.length > 0; row++) {
        if (known[next] < row) next++;
        const [before, after] = [known[next - 1] ?? known[next], known[next] ?? known[next - 1]];
        const share = after > before ? (row - before) / (after - before) : 0;
        values[row * width + j] =
          (1 - share) * y.values[before * width + j] + share * y.values[after * width + j];
      }
    }
  }
  return { values, width };
}

/** At most `most` of the items, evenly spread. */
export function thinned<T>(items: readonly T[], most: number): T[] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

/** A block at some offsets from each of the rows, [offsets · width, rows]. An offset stops at the edge of its recording. */
export function shifted(
  { recordings }: Recorded,
  { values, width }: Block,
  rows: readonly number[],
  offsets: readonly number[],
): Tensor {
  const result = new Float64Array(offsets.length * width * rows.length);
  let k = 0;
  rows.forEach((row, n) => {
    while (row >= recordings[k][1]) k++;
    offsets.forEach((offset, i) => {
      const at = Math.min(Math.max(row + offset, recordings[k][0]), recordings[k][1] - 1);
      for (let j = 0; j < width; j++) result[(i * width + j) * rows.length + n] = values[at * width + j];
    });
  });
  return tensor(result, [offsets.length * width, rows.length]);
}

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
  const everywhere = pastOf(rowsIn([[0, rows]]));
  const all = concat([slice(everywhere, 0, y.width), div(matmul(directions, beyond(everywhere)), sds)]);
  return { values: await evaluate(wasmBackend('float64'), transpose(all)), width: states };
}
