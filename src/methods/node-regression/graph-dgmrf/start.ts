// Where training starts.
import { column, HostRandom, tensor, type Tensor } from '../../../engine';
import type { DgmrfSettings } from '.';
import type { FreeLayer, Parameters } from './elbo';

interface Sizes {
  /** 0 at hidden nodes. */
  y: Float64Array;
  featureCount: number;
}

const scalar = (value: number): Tensor => tensor([value], []);
const inverseSoftplus = (value: number): number => Math.log(Math.expm1(value));

function freeLayer(logAlpha: number, freeRho: number, freeGamma: number, bias?: number): FreeLayer {
  return {
    logAlpha: scalar(logAlpha),
    freeRho: scalar(freeRho),
    freeGamma: scalar(freeGamma),
    bias: bias === undefined ? undefined : scalar(bias),
  };
}

/** The authors' start: free parameters from U(−1, 1), and almost no noise. */
function randomStart(
  { layers, variationalLayers }: DgmrfSettings,
  { y, featureCount }: Sizes,
  seed: number,
): Parameters {
  const random = new HostRandom(seed, 'starting point');
  const draw = (): number => random.uniform(-1, 1);
  const draws = (length: number, next = draw): Tensor => column(Float64Array.from({ length }, next));
  return {
    prior: Array.from({ length: layers }, () => freeLayer(draw(), draw(), draw(), draw())),
    logNoise: scalar(Math.log(0.01)),
    q: {
      mean: column(y),
      freeTau: draws(y.length),
      freeXi: variationalLayers > 0 ? draws(y.length) : undefined,
      layers: Array.from({ length: variationalLayers }, () => freeLayer(draw(), draw(), draw())),
    },
    coefficients:
      featureCount > 0
        ? { mean: draws(featureCount, () => random.normal()), freeSd: draws(featureCount) }
        : undefined,
  };
}

/**
 * For standardised values: a last layer that asks each node to resemble its neighbours, and the others close
 * to the identity. From a random start, deep models spend tens of thousands of steps getting this far.
 * With the smooth layer first, they often end at a lower ELBO, with another layer standing in for the noise.
 */
function smoothStart({ layers, variationalLayers }: DgmrfSettings, { y, featureCount }: Sizes): Parameters {
  const filled = (length: number, value: number): Tensor => column(new Float64Array(length).fill(value));
  return {
    prior: Array.from({ length: layers }, (_, i) =>
      i === 0 ? freeLayer(0.5, -1.5, -2, 0) : freeLayer(0, 0.1 * (-1) ** i, -3, 0),
    ).toReversed(),
    logNoise: scalar(Math.log(0.4)),
    q: {
      mean: column(y),
      freeTau: filled(y.length, inverseSoftplus(variationalLayers > 0 ? 0.5 : 0.3)),
      freeXi: variationalLayers > 0 ? filled(y.length, inverseSoftplus(0.5)) : undefined,
      layers: Array.from({ length: variationalLayers }, (_, i) => freeLayer(0, 0.3 / (i + 1), -3)),
    },
    coefficients:
      featureCount > 0
        ? { mean: filled(featureCount, 0), freeSd: filled(featureCount, inverseSoftplus(0.02)) }
        : undefined,
  };
}

export function startingPoint(settings: DgmrfSettings, sizes: Sizes, seed: number): Parameters {
  return settings.start === 'random' ? randomStart(settings, sizes, seed) : smoothStart(settings, sizes);
}
