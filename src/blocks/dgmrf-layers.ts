// A layer is h ← G h + b, with G = α D^γ + β D^(γ−1) A and β = αρ. Blocks h are [nodes, columns].
import { isLargeGraph, type GraphOperators } from './graph-operators';
import { add, addAll, column, div, exp, mul, stack, sum, type Operand, type Tensor } from '../engine';
import { dgmrfLayer, logDet, sparseProduct, type Spectrum } from '../kernels';

export interface Layer {
  logAlpha: Tensor;
  rho: Tensor;
  gamma: Tensor;
  bias: Operand;
}

/** The product G = G_L ⋯ G_1 of a stack of layers, never formed. */
export interface LayerStack {
  /** G h + c: the layers with their biases. */
  affine: (h: Tensor) => Tensor;
  /** G h */
  linear: (h: Tensor) => Tensor;
  /** Gᵀ h */
  transposed: (h: Tensor) => Tensor;
}

export function layerStack(
  { size, adjacency, degrees }: GraphOperators,
  layers: readonly Layer[],
): LayerStack {
  const [degree, logDegree] = [column(degrees), column(degrees.map(Math.log))];
  const scaled = layers.map(({ logAlpha, rho, gamma, bias }) => {
    const own = exp(add(logAlpha, mul(gamma, logDegree)));
    return { own, neighbours: div(mul(own, rho), degree), bias };
  });
  const forward = (h: Tensor, withBias: boolean): Tensor =>
    scaled.reduce(
      (x, { own, neighbours, bias }) =>
        dgmrfLayer(adjacency, x, { own, target: neighbours, source: 1 }, withBias ? bias : 0),
      h,
    );
  return {
    affine: (h) => forward(h, true),
    linear: (h) => forward(h, false),
    transposed: (h) =>
      scaled.reduceRight(
        (x, { own, neighbours }) =>
          // The layer's kernel may scale every edge, which on a large graph costs more than scaling x.
          isLargeGraph({ size })
            ? add(mul(own, x), sparseProduct(adjacency, mul(neighbours, x)))
            : dgmrfLayer(adjacency, x, { own, target: 1, source: neighbours }),
        h,
      ),
  };
}

/** The sum over layers of log |det G| = N log α + γ Σ log d + log det(I + ρ D^-½ A D^-½). */
export function layersLogDet(
  { size, degrees }: GraphOperators,
  spectrum: Spectrum,
  layers: readonly Layer[],
): Tensor {
  const logDegreeTotal = degrees.reduce((total, degree) => total + Math.log(degree), 0);
  return addAll(
    ...layers.map(({ logAlpha, gamma }) => add(mul(logAlpha, size), mul(gamma, logDegreeTotal))),
    sum(logDet(spectrum, stack(layers.map((layer) => layer.rho)))),
  );
}
