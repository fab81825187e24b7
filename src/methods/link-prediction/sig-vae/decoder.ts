// From a pair's score s to its link: p = sigmoid(s), or p = 1 − exp(−exp s), the chance that a Poisson count of rate exp s is not 0.
import { LOGISTIC_LOSSES, type PairLosses } from '../../../blocks/graph-networks/autoencoder';
import { logistic } from '../../../data/statistics';
import { add, exp, expm1, less, log, maximum, minimum, neg, where } from '../../../engine';
import type { SigVaeSettings } from '.';

/** Below this, log p equals s in float32. */
const LINEAR_BELOW = -15;
const LINK_CAP = 10;
/** One non-link with a large s would otherwise outweigh all the other pairs. */
const NON_LINK_CAP = 2.8;

const POISSON_LOSSES: PairLosses = {
  ofLink(s) {
    const rate = exp(minimum(maximum(s, LINEAR_BELOW - 1), LINK_CAP));
    return neg(where(less(s, LINEAR_BELOW), s, log(neg(expm1(neg(rate))))));
  },
  ofNonLink: (s) => exp(minimum(s, NON_LINK_CAP)),
};

const poissonProbability = (s: number): number => -Math.expm1(-Math.exp(s));

export interface Decoder extends PairLosses {
  probability: (product: number) => number;
}

/** Its functions take the product Σ_k r_k z_ik z_jk, and s is that plus the offset. */
export function decoderOf({ decoder, offset }: Pick<SigVaeSettings, 'decoder' | 'offset'>): Decoder {
  const [{ ofLink, ofNonLink }, probability] =
    decoder === 'bernoulli-poisson' ? [POISSON_LOSSES, poissonProbability] : [LOGISTIC_LOSSES, logistic];
  return {
    ofLink: (product) => ofLink(add(product, offset)),
    ofNonLink: (product) => ofNonLink(add(product, offset)),
    probability: (product) => probability(product + offset),
  };
}
