// U = E_p[R − log p*(y)] ≥ KL(p ‖ p*) − log Z, from ancestral draws of the mixture.
import type { HostRandom } from '../../../../engine';
import { Urns, type Mixture } from '../mixture';
import type { Scored } from '../score-gradient';
import { sweep, type Visit } from '../sweep';
import { entropyOf, localField, spinOf, type Ising } from './grid';

export type Grid = Required<Scored> & { spins: Float64Array };

/**
 * Shares log p*(y) among the visits by y_i y_j = δ_i δ_j + μ_j y_i + μ_i y_j − μ_i μ_j, where δ = y − μ.
 * That holds for any μ. With the mean spins, a term hardly depends on the earlier draws, so credits have little noise.
 */
export function withEnergy(ising: Ising, visits: Visit[], means: Float64Array): Grid {
  const [spins, deviations] = [new Float64Array(visits.length), new Float64Array(visits.length)];
  const [terms, luck]: number[][] = [[], []];
  for (const { node, label, logEvidence } of visits) {
    const own = ising.field[node];
    const steady = localField(ising, means, node);
    const felt = steady + localField(ising, deviations, node) - own;
    const constant = (means[node] * (steady + own)) / 2;
    spins[node] = spinOf(label);
    deviations[node] = spins[node] - means[node];
    const expected = spins[node] * (2 * Math.exp(logEvidence) - 1);
    const term = -entropyOf(expected) - (expected - means[node]) * felt - constant;
    terms.push(term);
    luck.push(logEvidence - deviations[node] * felt - constant - term);
  }
  return { visits, terms, luck, spins };
}

/** The draws share one random order, so that each one's terms are a close baseline for the others'. */
export function drawGrids(ising: Ising, mixture: Mixture, count: number, random: HostRandom): Grid[] {
  const order = random.shuffled([...ising.field.keys()]);
  const none = new Int32Array(order.length).fill(-1);
  const prior = new Urns(mixture);
  const means = ising.field.map((_, cell) => 2 * prior.probability(cell, 1) - 1);
  return Array.from({ length: count }, () =>
    withEnergy(ising, sweep(new Urns(mixture), order, none, random), means),
  );
}
