// The noise of subgraph diffusion (Zhang et al., 2024), for one atom, in float64.
import { logistic } from '../../data/statistics';

export interface ScheduleOptions {
  /** T */
  levels: number;
  /** k: a mask is held for so many steps. */
  hold: number;
  largestBeta: number;
}

/** R_t = √signal · R_0 + √variance · e. The two need not sum to 1. */
export interface Marginal {
  signal: number;
  variance: number;
}

/** x ← growth · (x − drift · ê) + spread · z */
export interface ReverseStep {
  growth: number;
  drift: number;
  spread: number;
}

const LEAST_BETA = 1e-7;
/** In the forward process these steps reach every atom, so that each has some noise. */
const COMMON_STEPS = 3;
export const CLEAN: Marginal = { signal: 1, variance: 0 };

/** More steps, which together keep the share `kept` of the signal. */
export function noisedOn({ signal, variance }: Marginal, kept: number): Marginal {
  return { signal: kept * signal, variance: kept * variance + 1 - kept };
}

export class MaskedSchedule {
  readonly levels: number;
  readonly hold: number;
  /** β_t, for t = 0 to T. */
  readonly beta: Float64Array;
  /** Σ log(1 − β_i) for i ≤ t. */
  private readonly logKept: Float64Array;
  private readonly expectations = new Map<number, Marginal[]>();

  constructor({ levels, hold, largestBeta }: ScheduleOptions) {
    this.levels = levels;
    this.hold = hold;
    this.beta = new Float64Array(levels + 1).map((_, t) =>
      t === 0 ? 0 : LEAST_BETA + (largestBeta - LEAST_BETA) * logistic(-6 + (12 * (t - 1)) / (levels - 1)),
    );
    let total = 0;
    this.logKept = this.beta.map((beta) => (total += Math.log1p(-beta)));
  }

  /** Π (1 − β_i) for after < i ≤ last. */
  kept(after: number, last: number): number {
    return Math.exp(this.logKept[last] - this.logKept[after]);
  }

  /** σ̄_t, the noise of ordinary diffusion for a signal of size 1. */
  plainSigma(t: number): number {
    return Math.sqrt(Math.expm1(-this.logKept[t]));
  }

  /** m: the intervals that ended before step t. */
  finished(t: number): number {
    return Math.floor((t - 1) / this.hold);
  }

  /** (A_m, V_m): the state after m intervals, averaged over masks that select an atom with probability p. */
  expectation(m: number, p: number): Marginal {
    const states = this.expectations.get(p) ?? [CLEAN];
    this.expectations.set(p, states);
    for (let j = states.length; j <= m; j++) {
      const B = this.kept((j - 1) * this.hold, j * this.hold);
      const alpha = (p * Math.sqrt(B) + 1 - p) ** 2;
      states.push({
        signal: alpha * states[j - 1].signal,
        variance: alpha * states[j - 1].variance + p * p * (1 - B),
      });
    }
    return states[m];
  }

  /** (a_t, v_t), from the state in which the last finished interval left the atom. */
  marginal(t: number, before: Marginal, isSelected: boolean): Marginal {
    const m = this.finished(t);
    if (isSelected) return noisedOn(before, this.kept(m * this.hold, t));
    // An atom that no mask has reached yet has only the common steps.
    return before.variance === 0 ? noisedOn(before, this.kept(0, Math.min(t, COMMON_STEPS))) : before;
  }

  /** For a selected atom. Any other stays where it is. */
  reverse(t: number, p: number): ReverseStep {
    const [m, beta] = [this.finished(t), this.beta[t]];
    const { variance: delta } = noisedOn(this.expectation(m, p), this.kept(m * this.hold, t - 1));
    const v = (1 - beta) * delta + beta;
    return {
      growth: 1 / Math.sqrt(1 - beta),
      drift: beta / Math.sqrt(v),
      spread: Math.sqrt((beta * delta) / v),
    };
  }

  /** Annealed Langevin dynamics, with the step h = 10⁻⁶ (σ̄_t / 0.01)². */
  langevin(t: number): ReverseStep {
    const sigma = this.plainSigma(t);
    const h = 1e-6 * (sigma / 0.01) ** 2;
    return { growth: 1, drift: h / sigma, spread: Math.sqrt(2 * h) };
  }
}
