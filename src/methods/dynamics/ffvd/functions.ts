// A sampled transition as a curve of the first reading, with the other states and the controls at 0.
import { meanGiven, sparseGp } from '../../../blocks/gp/sparse';
import type { KernelName } from '../../../blocks/gp/kernels';
import { add, concat, div, matmul, slice, square, sub, zeros, type Tensor } from '../../../engine';
import { varianceOf } from '../transition';
import { readingsOf, type Unknowns } from './density';

/** Of the next reading. The variance is the B that v leaves open. */
export type Curve = Record<'mean' | 'variance' | 'processVariance', Tensor>;

/** At noise-free readings [1, N]. */
export function curveOf({ v, hyper }: Omit<Unknowns, 'x'>, readings: Tensor, kernel: KernelName): Curve {
  const [states, width] = hyper.gp.logLengths.shape;
  const gains = slice(hyper.C, 0, 1);
  const first = div(sub(readings, slice(hyper.b, 0, 1)), slice(gains, 0, 1, 1));
  const inputs = concat([first, zeros([width - 1, readings.size])]);
  const gp = sparseGp(hyper.gp, kernel);
  const a = gp.features(inputs);
  return {
    mean: slice(readingsOf(hyper, add(slice(inputs, 0, states), meanGiven(v, a))), 0, 1),
    variance: matmul(square(gains), gp.residualVariance(a)),
    processVariance: matmul(square(gains), varianceOf(hyper.logProcessSd)),
  };
}
