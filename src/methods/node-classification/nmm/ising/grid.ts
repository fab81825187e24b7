// An Ising model on a square grid: log p*(y) = Σ_i h_i y_i + J Σ_{i ~ j} y_i y_j. Class 0 is the spin −1, class 1 is +1.
import { HostRandom } from '../../../../engine';

/** The exact sum keeps a number for each state of one row. */
export const WIDEST_EXACT = 16;
const MEAN_FIELD_PASSES = 500;

export interface Ising {
  side: number;
  coupling: number;
  /** Row by row. */
  field: Float64Array;
  neighbours: number[][];
}

export const spinOf = (label: number): number => 2 * label - 1;

const surprisal = (p: number): number => (p > 0 ? -p * Math.log(p) : 0);
/** Of one spin with this mean. */
export const entropyOf = (mean: number): number => surprisal((1 + mean) / 2) + surprisal((1 - mean) / 2);

/** The cells of the square around one, row by row, with −1 for those off the grid. */
export function cellsAround(side: number, cell: number, reach: number): number[] {
  const steps = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  const isInside = (place: number): boolean => place >= 0 && place < side;
  return steps.flatMap((down) =>
    steps.map((across) =>
      isInside(Math.floor(cell / side) + down) && isInside((cell % side) + across)
        ? cell + down * side + across
        : -1,
    ),
  );
}

export function randomIsing(side: number, coupling: number, fieldSd: number, seed: number): Ising {
  const random = new HostRandom(seed, 'field');
  const field = new Float64Array(side * side).map(() => fieldSd * random.normal());
  const neighbours = Array.from(field, (_, cell) =>
    cellsAround(side, cell, 1).filter((other, place) => place % 2 === 1 && other >= 0),
  );
  return { side, coupling, field, neighbours };
}

/** h_i + J Σ_j y_j */
export function localField(
  { coupling, field, neighbours }: Ising,
  spins: Float64Array,
  cell: number,
): number {
  let sum = field[cell];
  for (const other of neighbours[cell]) sum += coupling * spins[other];
  return sum;
}

/** The mean spins at the fixed point of coordinate ascent, and their free energy, KL − log Z. */
export function meanField(ising: Ising): { means: Float64Array; freeEnergy: number } {
  const means = new Float64Array(ising.field.length);
  for (let pass = 0; pass < MEAN_FIELD_PASSES; pass++)
    for (const cell of means.keys()) means[cell] = Math.tanh(localField(ising, means, cell));
  const freeEnergy = means.reduce(
    (total, mean, cell) =>
      total - entropyOf(mean) - (mean * (ising.field[cell] + localField(ising, means, cell))) / 2,
    0,
  );
  return { means, freeEnergy };
}

/** The spins after each `gap` Gibbs passes. */
export function gibbsDraws(ising: Ising, count: number, gap: number, random: HostRandom): Float64Array[] {
  const spins = new Float64Array(ising.field.length);
  return Array.from({ length: count }, () => {
    for (let pass = 0; pass < gap; pass++)
      for (const cell of spins.keys())
        spins[cell] = random.uniform(-1, 1) < Math.tanh(localField(ising, spins, cell)) ? 1 : -1;
    return spins.slice();
  });
}

/** log Z by a transfer matrix, a cell at a time. Bit x of a state is the latest spin in column x. */
export function logPartition({ side, coupling, field }: Ising): number {
  const weights = new Float64Array(2 ** side);
  weights[0] = 1;
  let [logScale, total] = [0, 1];
  for (const [cell, own] of field.entries()) {
    const bit = 1 << (cell % side);
    const [same, other] = [1, -1].map((sign) => (cell < side ? 1 : Math.exp(sign * coupling)) / total);
    const rising = [-1, 1].map((left) => Math.exp(own + (bit > 1 ? left * coupling : 0)));
    logScale += Math.log(total);
    total = 0;
    for (let state = 0; state < weights.length; state++) {
      if (state & bit) continue;
      const down = weights[state];
      const up = weights[state | bit];
      const factor = rising[state & (bit >> 1) ? 1 : 0];
      weights[state] = (same * down + other * up) / factor;
      weights[state | bit] = (other * down + same * up) * factor;
      total += weights[state] + weights[state | bit];
    }
  }
  return logScale + Math.log(total);
}
