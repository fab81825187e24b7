// What every layout of edges is read into, and the rules for their weights.
import { counted, InputError } from '../errors';
import { Question } from '../reading';
import type { Sheet } from '../table/sheet';

export interface NamedEdges {
  /** What `source` and `target` index: the ids of nodes, or a count of rows that have no names. */
  names: string[] | number;
  source: ArrayLike<number>;
  target: ArrayLike<number>;
  weight?: Float64Array;
  /** The file, the place and the two ends of an edge, to start a message. */
  describe: (edge: number) => string;
}

/** Applies the user's rules in place. An edge is dropped by giving it weight 0. */
export function settleWeights({ weight, describe }: NamedEdges, { name, reading, log }: Sheet): void {
  if (!weight) return;
  const { negative, threshold = 0 } = reading;
  let [negatives, weak] = [0, 0];
  for (let edge = 0; edge < weight.length; edge++) {
    if (!(weight[edge] >= 0)) {
      if (Number.isNaN(weight[edge])) throw new InputError(`${describe(edge)} has no weight`);
      if (negative === undefined && reading.threshold === undefined)
        throw new Question(
          `${describe(edge)} has the negative weight ${weight[edge]}; use absolute values, or drop the edges below a threshold`,
          log.role,
          [
            { label: 'Use absolute values', reading: { negative: 'absolute' } },
            { label: 'Drop the negative edges', reading: { negative: 'drop' } },
          ],
        );
      weight[edge] = negative === 'absolute' ? -weight[edge] : 0;
      negatives++;
    }
    if (weight[edge] === Infinity) throw new InputError(`${describe(edge)} has an infinite weight`);
    if (weight[edge] > 0 && weight[edge] < threshold) [weight[edge], weak] = [0, weak + 1];
  }
  if (negatives > 0)
    log.warnings.push(
      `${name}: ${counted(negatives, 'negative weight')} ${negative === 'absolute' ? 'made positive' : 'dropped'}.`,
    );
  if (weak > 0) log.warnings.push(`${name}: ${counted(weak, 'edge')} weaker than ${threshold} dropped.`);
}
