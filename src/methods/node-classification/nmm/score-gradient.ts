// The score-function gradient of E[Σ_i r_i] in α and log L, where r_i is log Z_i plus a term with no parameters:
//   Σ_i ∇ log Z_i + credit_i ∇ log(the chance of i's draw).
// A draw cannot change the terms before it, so its credit is its own luck plus the later terms, less their mean in the other sweeps.
import { Urns, type Mixture } from './mixture';
import type { Visit } from './sweep';

export interface Scored {
  visits: Visit[];
  /** The mean of r_i given the earlier visits. Under q that is r_i itself. */
  terms: number[];
  /** r_i less that mean, where the labels were drawn too: from p(y, c), in place of q(c | y). */
  luck?: number[];
}

export interface Estimate {
  /** Of the mean term. */
  value: number;
  slopes: { alpha: Float64Array; logBorrowing: Float64Array };
}

function credits({ visits, terms, luck }: Scored, totals: Float64Array, sweeps: number): Float64Array {
  const credit = new Float64Array(visits.length);
  let later = 0;
  for (let t = visits.length - 1; t >= 0; t--) {
    credit[t] = later + (luck?.[t] ?? 0);
    later += terms[t] - (totals[visits[t].node] - terms[t]) / Math.max(sweeps - 1, 1);
  }
  return credit;
}

/** The sweeps visit the same nodes, and are independent given their orders. */
export function scoreGradient(mixture: Mixture, sweeps: readonly Scored[]): Estimate {
  const { rows, rowStart, column } = mixture.pattern;
  const classes = mixture.alpha.length / rows;
  const scale = 1 / (sweeps.length * sweeps[0].visits.length);
  const totals = new Float64Array(rows);
  for (const { visits, terms } of sweeps) visits.forEach(({ node }, t) => (totals[node] += terms[t]));

  const alpha = new Float64Array(mixture.alpha.length);
  const logBorrowing = new Float64Array(column.length);
  const inEveryClass = new Float64Array(rows);
  /** Adds slope × ∇ log w_ij. */
  const addSlope = ({ held, total }: Urns, entry: number, label: number, slope: number): void => {
    const j = column[entry];
    logBorrowing[entry] += slope;
    alpha[j * classes + label] += slope / held[j * classes + label];
    inEveryClass[j] -= slope / total[j];
  };
  for (const scored of sweeps) {
    const urns = new Urns(mixture);
    const credit = credits(scored, totals, sweeps.length);
    scored.visits.forEach(({ node, label, entry: picked, logEvidence }, t) => {
      addSlope(urns, picked, label, scale * credit[t]);
      // Under q a draw has the chance w_ic / Z_i, and ∇ log Z_i = Σ_j (w_ij / Z_i) ∇ log w_ij.
      // Under p it has the chance w_ic, and ∇ log Z_i is a score, whose mean is 0.
      if (!scored.luck) {
        const perWeight = scale * (1 - credit[t]) * Math.exp(-logEvidence);
        for (let entry = rowStart[node]; entry < rowStart[node + 1]; entry++)
          addSlope(urns, entry, label, perWeight * urns.weight(entry, label));
      }
      urns.tell(picked, label);
    });
  }
  for (let i = 0; i < alpha.length; i++) alpha[i] += inEveryClass[Math.floor(i / classes)];
  return { value: scale * totals.reduce((sum, term) => sum + term, 0), slopes: { alpha, logBorrowing } };
}
