// Distinct random nodes, drawn inside a program: one from each stratum {i, i + count, i + 2 count, …}.
import { add, column, floor, minimum, mul, sub, tensor, uniform, type Tensor } from '../engine';
import { arange } from '../kernels';

export interface Strata {
  /** [count, 1]: the size of each. A sum over a draw with these weights is unbiased for the sum over all nodes. */
  weight: Tensor;
  /** [nodes]: the stratum of each. */
  ofNode: Tensor;
  /** [count] */
  draw: (key: Tensor) => Tensor;
}

/** With no more than `most` nodes, a draw is all of them. */
export function strataOf(size: number, most: number): Strata {
  const count = Math.min(size, most);
  const sizes = new Float64Array(count).map((_, first) => Math.ceil((size - first) / count));
  const choices = tensor(sizes);
  return {
    weight: column(sizes),
    ofNode: tensor(new Float64Array(size).map((_, node) => node % count)),
    draw(key) {
      const place = minimum(floor(mul(uniform(key, [count]), choices)), sub(choices, 1));
      return add(arange(count), mul(place, count));
    },
  };
}
