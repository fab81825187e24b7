// g(x) = S (F x + biases) ~ N(0, I), over all sites and steps at once. A block is [sites, steps, columns].
import { layersLogDet, layerStack, type Layer, type LayerStack } from '../../../blocks/dgmrf-layers';
import type { Layer as DenseLayer } from '../../../blocks/network';
import {
  add,
  concat,
  mul,
  reshape,
  sigmoid,
  slice,
  stack,
  sub,
  tanh,
  tensor,
  zeros,
  type Operand,
  type Tensor,
} from '../../../engine';
import { sparseProduct, sparseTranspose, type SparseMatrix, type Spectrum } from '../../../kernels';
import type { Structure } from './structure';
import { perceptron, transitionMatrix, type TransitionLayer } from './transitions';

/** Unconstrained scalars: ρ = tanh(freeRho) and γ = sigmoid(freeGamma). */
export type SpatialLayer = { logAlpha: Tensor; freeRho: Tensor; freeGamma: Tensor; bias: Tensor };
export type Lag = { layers: TransitionLayer[]; bias: Tensor; gain?: Tensor };

export type Prior = {
  /** S_0, and the S of every later step. */
  first: SpatialLayer[];
  later: SpatialLayer[];
  lags: Lag[];
  /** From a cell's covariates to its temporal bias. */
  forcing?: DenseLayer[];
};

/** The maps of which G is made. They take [sites, steps × columns]. */
export interface Dynamics {
  first: LayerStack;
  later: LayerStack;
  lags: (Omit<LayerStack, 'affine'> & { bias: Operand })[];
  /** [sites, steps, 1] */
  forcing?: Tensor;
}

export interface SpaceTimeOperator extends LayerStack {
  /** h: what the past does not explain. */
  innovations: (x: Tensor) => Tensor;
}

function constrain({ logAlpha, freeRho, freeGamma, bias }: SpatialLayer): Layer {
  return { logAlpha, rho: tanh(freeRho), gamma: sigmoid(freeGamma), bias };
}

/** The layers of one lag, from the first applied to the last. */
export function lagMatrices(structure: Structure, { layers, gain }: Lag): SparseMatrix[] {
  return layers
    .map((layer) => transitionMatrix(structure, layer))
    .map((matrix, i) => (gain && i === 0 ? { ...matrix, values: mul(matrix.values, gain) } : matrix));
}

export function dynamicsOf(structure: Structure, { first, later, lags, forcing }: Prior): Dynamics {
  const { operators, steps, covariates } = structure;
  return {
    first: layerStack(operators, first.map(constrain)),
    later: layerStack(operators, later.map(constrain)),
    lags: lags.map((lag) => {
      const matrices = lagMatrices(structure, lag);
      return {
        bias: lag.bias,
        linear: (x) => matrices.reduce((h, matrix) => sparseProduct(matrix, h), x),
        transposed: (x) => matrices.reduceRight((h, matrix) => sparseProduct(sparseTranspose(matrix), h), x),
      };
    }),
    forcing:
      forcing &&
      reshape(perceptron(forcing, stack(covariates.map((values) => tensor(values)))), [
        operators.size,
        steps,
        1,
      ]),
  };
}

/** Step k of the result is step k − lag of x, or 0 where there is none. The lag may be negative. */
export function delayed(x: Tensor, lag: number): Tensor {
  const [sites, steps, columns] = x.shape;
  const [flat, width, gap] = [reshape(x, [sites, steps * columns]), steps * columns, Math.abs(lag) * columns];
  const blank = zeros([sites, gap]);
  const parts = lag > 0 ? [blank, slice(flat, 0, width - gap, 1)] : [slice(flat, gap, width, 1), blank];
  return reshape(concat(parts, 1), x.shape);
}

export function atEveryStep(map: (x: Tensor) => Tensor, x: Tensor): Tensor {
  return reshape(map(reshape(x, [x.shape[0], x.size / x.shape[0]])), x.shape);
}

export function spaceTimeOperator({ first, later, lags, forcing }: Dynamics): SpaceTimeOperator {
  const spatial = (kind: keyof LayerStack, h: Tensor): Tensor =>
    atEveryStep((flat) => {
      const [columns, width] = [h.shape[2], flat.shape[1]];
      return concat(
        [first[kind](slice(flat, 0, columns, 1)), later[kind](slice(flat, columns, width, 1))],
        1,
      );
    }, h);
  /** h_k = x_k − Σ_r F_kr (x_(k−r) + b_r) */
  const temporal = (x: Tensor, withBias: boolean): Tensor =>
    lags.reduce(
      (h, { linear, bias }, r) => sub(h, atEveryStep(linear, delayed(withBias ? add(x, bias) : x, r + 1))),
      withBias && forcing ? add(x, forcing) : x,
    );
  return {
    innovations: (x) => temporal(x, true),
    affine: (x) => spatial('affine', temporal(x, true)),
    linear: (x) => spatial('linear', temporal(x, false)),
    transposed(z) {
      const w = spatial('transposed', z);
      return lags.reduce((x, { transposed }, r) => sub(x, delayed(atEveryStep(transposed, w), -(r + 1))), w);
    },
  };
}

/** F is unit block lower triangular, so log |det G| = log |det S_0| + (T − 1) log |det S|. */
export function priorLogDet({ operators, steps }: Structure, spectrum: Spectrum, prior: Prior): Tensor {
  const [first, later] = [prior.first, prior.later].map((layers) =>
    layersLogDet(operators, spectrum, layers.map(constrain)),
  );
  return add(first, mul(later, steps - 1));
}
