// Predictions for pairs, averaged over draws of the hidden layers.
import { probitLogOdds } from '../../../blocks/probit';
import type { Pairs } from '../../../data/graph';
import { logistic } from '../../../data/statistics';
import { compile, randomKey, zeros, type Backend } from '../../../engine';
import { Z_90 } from '../../../tasks/gaussian-scores';
import type { LinkScores } from '../../../tasks/link-prediction/types';
import { repeatedDraws } from '../draws';
import { drawHidden, linkMarginals, type Architecture, type Parameters } from './model';
import type { Sampler } from './neighbourhoods';
import type { Domain } from './prior';

const PAIRS_PER_RUN = 2048;

export interface Setup {
  backend: Backend;
  seed: number;
  /** Its neighbourhoods are one fixed sample, for predictions. Training draws its own from the sampler. */
  domain: Domain;
  sampler?: Sampler;
  architecture: Architecture;
  parameters: Parameters;
}

/** What the Link-GP reads, [N, D] for each draw. Without hidden layers there is nothing to draw, and one will do. */
export async function hiddenDraws(
  { backend, seed, domain, architecture, parameters: { hidden } }: Setup,
  count: number,
): Promise<Float32Array[]> {
  const drawing = repeatedDraws(
    backend,
    randomKey(seed, 'predictions'),
    hidden.length > 0 ? count : 1,
    (key) => drawHidden(domain, architecture, hidden, key),
  );
  const draws: Float32Array[] = [];
  for await (const values of drawing) draws.push(Float32Array.from(values));
  return draws;
}

/** The mean and variance of r for each pair, over all draws, and the logarithms of Σ p and Σ (1 − p). */
export interface Mixture {
  mean: Float64Array;
  variance: Float64Array;
  logFor: Float64Array;
  logAgainst: Float64Array;
}

const logAdd = (a: number, b: number): number => Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));

export async function mixtureAt(
  { backend, domain, architecture, parameters }: Setup,
  draws: readonly Float32Array[],
  { source, target }: Pairs,
): Promise<Mixture> {
  const [size] = architecture.inputs.shape;
  const width = Math.min(PAIRS_PER_RUN, source.length);
  const initial = { x: zeros([size, draws[0].length / size]), ends: [zeros([width]), zeros([width])] };
  using program = await compile(backend, initial, (state) => ({
    state,
    output: { ...linkMarginals(domain, architecture, parameters, state.x, state.ends) },
  }));
  const [mean, variance, logFor, logAgainst] = [0, 0, -Infinity, -Infinity].map((empty) =>
    new Float64Array(source.length).fill(empty),
  );
  for (let first = 0; first < source.length; first += width) {
    const endsBy = (pick: typeof Math.min): Float64Array =>
      new Float64Array(width).map((_, k) => pick(source[first + k] ?? 0, target[first + k] ?? 0));
    program.assign(({ ends }) => ends, [endsBy(Math.min), endsBy(Math.max)]);
    for (const [draw, values] of draws.entries()) {
      program.write(({ x }) => x, values);
      await program.run();
      const r = await program.output();
      for (let k = 0, pair = first; k < width && pair < source.length; k++, pair++) {
        const step = r.mean[k] - mean[pair];
        mean[pair] += step / (draw + 1);
        variance[pair] += (r.variance[k] + step * (r.mean[k] - mean[pair])) / draws.length;
        const logOdds = probitLogOdds(r.mean[k] / Math.sqrt(1 + r.variance[k]));
        logFor[pair] = logAdd(logFor[pair], -logAdd(0, -logOdds));
        logAgainst[pair] = logAdd(logAgainst[pair], -logAdd(0, logOdds));
      }
    }
  }
  return { mean, variance, logFor, logAgainst };
}

/** The interval is that of Φ(r), for a Gaussian r with the mixture's mean and variance. */
export function scoresOf({ mean, variance, logFor, logAgainst }: Mixture): LinkScores {
  const score = logFor.map((value, pair) => value - logAgainst[pair]);
  const pointAt = (z: number): Float64Array =>
    mean.map((centre, pair) => logistic(probitLogOdds(centre + z * Math.sqrt(variance[pair]))));
  return { score, p: score.map(logistic), interval: [pointAt(-Z_90), pointAt(Z_90)], doubt: variance };
}
