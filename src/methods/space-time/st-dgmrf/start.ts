// Where training starts: the authors' random parameters, or a smooth field that changes slowly.
import { newNetwork } from '../../../blocks/network';
import { momentsOf } from '../../../data/statistics';
import { HostRandom, tensor, type Tensor } from '../../../engine';
import type { StDgmrfSettings } from '.';
import { LEAST_NOISE, type Parameters } from './elbo';
import type { Lag, SpatialLayer } from './prior';
import type { Readings, Structure } from './structure';
import { EDGE_FEATURES, type TransitionLayer } from './transitions';

const HIDDEN_WIDTH = 16;
/** The share of the last step that a smooth start carries on. */
const MEMORY = 0.8;
const SPREAD_IN_GAPS = 0.3;

const inverseSoftplus = (value: number): number => Math.log(Math.expm1(value));
const scalar = (value: number): Tensor => tensor([value], []);

export function startingPoint(
  { operators, steps, transition, covariates }: Structure,
  { y, mask }: Readings,
  settings: StDgmrfSettings,
  seed: number,
): Parameters {
  const random = new HostRandom(seed, 'starting point');
  const isRandom = settings.start === 'random';
  const pick = (smooth: number, reach = 1): number => (isRandom ? random.uniform(-reach, reach) : smooth);
  // Layers that start alike would stay alike.
  const near = (smooth: number): number => pick(smooth + random.uniform(-0.05, 0.05));
  const cells = (values: Float64Array): Tensor => tensor(values, [operators.size, steps]);

  const spatial = (): SpatialLayer[] =>
    Array.from({ length: settings.spatialLayers }, (_, i) => ({
      logAlpha: scalar(pick(i === 0 ? 0.7 : 0)),
      freeRho: scalar(near(i === 0 ? -0.7 : 0)),
      freeGamma: scalar(pick(-3)),
      bias: scalar(pick(0)),
    }));

  const layerOf = (kept: number): TransitionLayer => {
    // A stack of AR layers at λ = 0 has no gradient.
    const lambda = scalar(isRandom && transition !== 'ar' ? 0 : pick(kept));
    const [omega, zeta, d] = [near(0), near(0), near(0.1)].map(scalar);
    const velocity = tensor([near(0), near(0)]);
    const widths = [EDGE_FEATURES + covariates.length, HIDDEN_WIDTH, 2];
    return {
      none: {},
      ar: { lambda },
      diffusion: { lambda, omega },
      flow: { lambda, omega, zeta },
      advection: { velocity },
      'advection-diffusion': { d, velocity },
      neural: { d, network: newNetwork(widths, random, isRandom ? 0.3 : 0.02) },
    }[transition];
  };
  const lags = Array.from({ length: transition === 'none' ? 0 : settings.order }, (_, r): Lag => {
    const kept = r === 0 ? MEMORY : 0;
    return {
      layers: Array.from({ length: settings.temporalLayers }, (__, i) =>
        layerOf(i === 0 && !settings.gain ? kept : 1),
      ),
      bias: scalar(pick(0, 0.5)),
      gain: settings.gain ? scalar(kept) : undefined,
    };
  });

  const { mean } = momentsOf(y.filter((_, cell) => mask[cell]));
  const spreadOf = (isKnown: number): number => Math.min(isKnown ? settings.noise : Infinity, SPREAD_IN_GAPS);
  return {
    prior: {
      first: spatial(),
      later: spatial(),
      lags,
      forcing:
        covariates.length > 0 ? newNetwork([covariates.length, HIDDEN_WIDTH, 1], random, 0.1) : undefined,
    },
    freeNoise: settings.learnNoise ? scalar(Math.log(settings.noise - LEAST_NOISE)) : undefined,
    q: {
      mean: cells(y.map((value, cell) => (mask[cell] && !isRandom ? value : mean))),
      freeTau: cells(y.map(() => pick(inverseSoftplus(1)))),
      freeXi: cells(mask.map((isKnown) => pick(inverseSoftplus(spreadOf(isKnown))))),
      freeRho: tensor(Array.from({ length: steps }, () => pick(0.1))),
      temporal:
        settings.temporalQ && transition !== 'none'
          ? { lambda: scalar(0), omega: scalar(pick(0)) }
          : undefined,
    },
  };
}
