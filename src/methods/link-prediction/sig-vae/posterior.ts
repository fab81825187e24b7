// Draws from the distribution over embeddings that some weights give.
import { applyPlanarFlow } from '../../../blocks/planar-flow';
import {
  add,
  compile,
  exp,
  mul,
  normal,
  randomKey,
  split,
  zeros,
  type Backend,
  type Tensor,
} from '../../../engine';
import { repeatedDraws } from '../draws';
import type { Embedding } from '../embeddings';
import type { Weights } from './bound';
import { decoderOf } from './decoder';
import { drawNoise, encode, type Inputs, type Psi } from './encoder';
import type { SigVaeSettings } from '.';

const DRAWS_FOR_INTERVALS = 100;

export interface Posterior {
  backend: Backend;
  seed: number;
  inputs: Inputs;
  /** Made of constants. */
  weights: Weights;
  /** The decoder's r_k, if it has them. */
  rates?: Float64Array;
  settings: SigVaeSettings;
}

/** Each is [nodes, 1, latent]. */
export type Draw = Psi & { z: Tensor };

export const nodeCount = ({ inputs }: Posterior): number => inputs.smoothing.pattern.rows;

export function drawOnce(posterior: Posterior, key: Tensor): Draw {
  const { inputs, weights, settings } = posterior;
  const [noiseKey, gaussianKey] = split(key);
  const psi = encode(
    inputs,
    weights.encoder,
    drawNoise(noiseKey, nodeCount(posterior), 1, settings),
    settings,
  );
  const gaussian = add(psi.mean, mul(exp(psi.logSd), normal(gaussianKey, psi.mean.shape)));
  return { ...psi, z: applyPlanarFlow(weights.flow, gaussian).z };
}

/** The means of some functions of a draw, each [nodes, latent]. */
export async function expectations(
  posterior: Posterior,
  draws: number,
  of: (draw: Draw) => Tensor[],
): Promise<Float64Array[]> {
  const key = randomKey(posterior.seed, 'expectations');
  const totals = of(drawOnce(posterior, key)).map(({ shape }) => zeros(shape));
  using program = await compile(posterior.backend, { key, totals }, (state) => {
    const [next, own] = split(state.key);
    const terms = of(drawOnce(posterior, own));
    return {
      state: { key: next, totals: terms.map((term, i) => add(state.totals[i], mul(term, 1 / draws))) },
    };
  });
  await program.run(draws);
  return await program.read((state) => state.totals);
}

/** `part` picks what to read of each z. */
export function drawsOf(
  posterior: Posterior,
  count: number,
  part = (z: Tensor): Tensor => z,
): AsyncGenerator<Float64Array> {
  return repeatedDraws(posterior.backend, randomKey(posterior.seed, 'draws'), count, (key) =>
    part(drawOnce(posterior, key).z),
  );
}

/** E z is the mean of μ over `draws` draws of the noise. After a flow it is the mean of z itself. */
export async function embeddingOf(posterior: Posterior, draws: number): Promise<Embedding> {
  const { variant, latent } = posterior.settings;
  const [mean] = await expectations(posterior, variant === 'vgae' ? 1 : draws, (draw) => [
    variant === 'flow' ? draw.z : draw.mean,
  ]);
  return {
    depth: latent,
    mean,
    draws: () => drawsOf(posterior, DRAWS_FOR_INTERVALS),
    weights: posterior.rates,
    probability: decoderOf(posterior.settings).probability,
  };
}
