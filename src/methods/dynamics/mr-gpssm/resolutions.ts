// Which resolutions suit a series: a slow one is added if the targets follow long averages of the controls.
import { leastSquares } from '../../../blocks/least-squares';
import { concat, evaluate, full, matmul, mean, square, sub, wasmBackend } from '../../../engine';
import {
  interpolated,
  longestLength,
  rowsIn,
  shifted,
  thinned,
  type Block,
  type Recorded,
} from '../recorded';

const MOST_ROWS_FITTED = 3000;
/** Slower averages must cut the unexplained variance by this factor to count. */
const WORTHWHILE = 1.25;
/** A component takes about this many steps over its time constant. */
const STEPS_PER_TIME_CONSTANT = 8;
const COARSEST_WITHOUT_A_MIDDLE = 40;

function averaged({ controls: { values, width }, recordings }: Recorded, timeConstant: number): Block {
  const result = values.slice();
  for (const [from, to] of recordings)
    for (let i = (from + 1) * width; i < to * width; i++)
      result[i] = result[i - width] + (values[i] - result[i - width]) / timeConstant;
  return { values: result, width };
}

/** `steps` is the length of a training window with its burn-in. The slowest comes first. */
export async function suitableResolutions(recorded: Recorded, steps: number): Promise<number[]> {
  const coarsest = longestLength(recorded.spans) / steps / 2;
  if (recorded.controls.width === 0 || coarsest < 2) return [1];
  const count = Math.floor(Math.log2(coarsest * STEPS_PER_TIME_CONSTANT)) + 1;
  const constants = Array.from({ length: count }, (_, k) => 2 ** k);
  const rows = thinned(rowsIn(recorded.spans), MOST_ROWS_FITTED);
  const y = shifted(recorded, interpolated(recorded), rows, [0]);
  const averages = constants.map((constant) => shifted(recorded, averaged(recorded, constant), rows, [0]));
  const unexplained = await evaluate(
    wasmBackend('float64'),
    constants.map((_, k) => {
      const X = concat([full([1, rows.length], 1), ...averages.slice(0, k + 1)]);
      return mean(square(sub(y, matmul(leastSquares(X, y, 1e-3), X))));
    }),
  );
  const slowest =
    constants[unexplained.findIndex(([value]) => value <= WORTHWHILE * unexplained[count - 1][0])];
  const slow = Math.floor(slowest / STEPS_PER_TIME_CONSTANT);
  if (slow < 4) return [1];
  return slow > COARSEST_WITHOUT_A_MIDDLE ? [slow, Math.round(Math.sqrt(slow)), 1] : [slow, 1];
}
