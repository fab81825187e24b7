// A graph for each window of a batch, as a table of each site's inputs. Values on the sites are [windows × sites, features].
import type { EdgeList } from '../../../data/graph';
import { add, broadcastTo, mul, reshape, sum, tensor, type Tensor } from '../../../engine';
import { arange, take } from '../../../kernels';

/** Both are [slots, windows or 1, sites]. */
export interface Neighbours {
  /** The site in each slot. */
  picks: Tensor;
  /** 0 where the slot is empty. */
  present: Tensor;
}

export function neighboursOfArcs({ source, target }: EdgeList, sites: number): Neighbours {
  const inputs = Array.from({ length: sites }, (): number[] => []);
  for (let edge = 0; edge < source.length; edge++) inputs[target[edge]].push(source[edge]);
  const slots = Math.max(1, ...inputs.map(({ length }) => length));
  const table = (valueOf: (pick: number | undefined) => number): Tensor =>
    tensor(
      new Float64Array(slots * sites).map((_, at) => valueOf(inputs[at % sites].at(Math.floor(at / sites)))),
      [slots, 1, sites],
    );
  return { picks: table((pick) => pick ?? 0), present: table((pick) => Number(pick !== undefined)) };
}

/** Σ_j message(x_j) over each site's inputs j. `message` maps [slots, windows × sites, features] to the same. */
export function sumOfMessages(
  { picks, present }: Neighbours,
  x: Tensor,
  message = (gathered: Tensor): Tensor => gathered,
): Tensor {
  const [slots, , sites] = picks.shape;
  const [rows, ...features] = x.shape;
  const starts = reshape(mul(arange(rows / sites), sites), [rows / sites, 1]);
  const gathered = take(x, reshape(add(picks, starts), [slots, rows]));
  const weights = reshape(broadcastTo(present, [slots, rows / sites, sites]), [
    slots,
    rows,
    ...features.map(() => 1),
  ]);
  return sum(mul(message(gathered), weights), 0);
}

/** [windows × sites, 1] */
export function inDegrees({ present }: Neighbours, rows: number): Tensor {
  const sites = present.shape[2];
  return reshape(broadcastTo(sum(present, 0), [rows / sites, sites]), [rows, 1]);
}
