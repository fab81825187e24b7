// What BayReL and MoReL observe of a view, and how well their latents explain it.
import { reconstructionLoss } from '../../blocks/graph-networks/autoencoder';
import { edgeCount, type Graph } from '../../data/graph';
import type { View } from '../../data/views/view';
import { mul, square, sub, sum, tensor, type Tensor } from '../../engine';
import type { SparseMatrix } from '../../kernels';

/** Up to this many features the graph's term is exact. Past it, each step sets a feature against this many others. */
export const MOST_PARTNERS = 512;

export interface Readings {
  /** [features, samples], with a gap at 0, which is its feature's mean. */
  x: Tensor;
  /** 1 over the count of readings, and 0 at a gap. */
  weight: Tensor;
}

/** Of the samples from `first` up to `end`. */
export function readingsOf({ values, features, sampleCount }: View, first = 0, end = sampleCount): Readings {
  const shape = [features.length, end - first];
  const kept = values.filter((_, at) => at % sampleCount >= first && at % sampleCount < end);
  const count = kept.reduce((total, value) => total + Number(!Number.isNaN(value)), 0);
  return {
    x: tensor(
      kept.map((value) => value || 0),
      shape,
    ),
    weight: tensor(
      kept.map((value) => (Number.isNaN(value) ? 0 : 1 / count)),
      shape,
    ),
  };
}

/** A graph without edges counts as none. */
export function graphIn({ graph }: View): Graph | undefined {
  return graph && edgeCount(graph) > 0 ? graph : undefined;
}

/** The mean squared error over the readings that are not gaps. */
export function dataLoss({ x, weight }: Readings, decoded: Tensor): Tensor {
  return sum(mul(square(sub(decoded, x)), weight));
}

/** The cross-entropy of A + I under sigmoid(h hᵀ), with edges and other pairs weighted equally in all. */
export function graphLoss({ pattern }: SparseMatrix, h: Tensor, key: Tensor): Tensor {
  return reconstructionLoss(pattern, h, MOST_PARTNERS, key);
}
