// The neighbour mixture model: z_j ~ Dirichlet(α_j), c_i ~ Categorical(L_i), y_i ~ Categorical(z_{c_i}).
// With z integrated out, node j is a Pólya urn that holds α_j and the labels s_j of those who borrowed from it.
import type { SparsePattern } from '../../../kernels';

export interface Mixture {
  /** Row i lists n(i): the neighbours of i, and i itself. */
  pattern: SparsePattern;
  /** [nodes, classes] */
  alpha: Float64Array;
  /** L, on the entries of the pattern. Each row sums to 1. */
  borrowing: Float64Array;
}

/** The model given the labels and lenders that it has been told so far. */
export class Urns {
  readonly pattern: SparsePattern;
  readonly borrowing: Float64Array;
  readonly classes: number;
  /** α + s */
  readonly held: Float64Array;
  /** A + S */
  readonly total: Float64Array;

  constructor({ pattern, alpha, borrowing }: Mixture) {
    this.pattern = pattern;
    this.borrowing = borrowing;
    this.classes = alpha.length / pattern.rows;
    this.held = alpha.slice();
    this.total = new Float64Array(pattern.rows);
    for (let node = 0, i = 0; node < pattern.rows; node++)
      for (let k = 0; k < this.classes; k++) this.total[node] += alpha[i++];
  }

  /** Urns that can be told more without changing these. */
  copy(): Urns {
    return new Urns({ pattern: this.pattern, borrowing: this.borrowing, alpha: this.held });
  }

  /** m_jk */
  share(lender: number, label: number): number {
    return this.held[lender * this.classes + label] / this.total[lender];
  }

  /** w_ij = L_ij m_jk = p(c_i = j, y_i = k), for the entry (i, j). */
  weight(entry: number, label: number): number {
    return this.borrowing[entry] * this.share(this.pattern.column[entry], label);
  }

  /** Z_i = Σ_j w_ij = p(y_i = k) */
  probability(node: number, label: number): number {
    const { rowStart } = this.pattern;
    let sum = 0;
    for (let entry = rowStart[node]; entry < rowStart[node + 1]; entry++) sum += this.weight(entry, label);
    return sum;
  }

  /** p(y_i = k, y_h = l) for i ≠ h. Only a lender that both may pick makes it differ from the product. */
  pairProbability(i: number, k: number, h: number, l: number): number {
    const { rowStart, column } = this.pattern;
    const fromOther = new Map<number, number>();
    for (let entry = rowStart[h]; entry < rowStart[h + 1]; entry++)
      fromOther.set(column[entry], this.borrowing[entry]);
    let joint = this.probability(i, k) * this.probability(h, l);
    for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
      const j = column[entry];
      const rise = (Number(k === l) - this.share(j, l)) / (this.total[j] + 1);
      joint += this.weight(entry, k) * (fromOther.get(j) ?? 0) * rise;
    }
    return joint;
  }

  /** The entry (i, c_i) at the quantile `u` of w_ij / Z_i. */
  lenderAt(node: number, label: number, u: number, evidence = this.probability(node, label)): number {
    const last = this.pattern.rowStart[node + 1] - 1;
    let left = u * evidence;
    for (let entry = this.pattern.rowStart[node]; entry < last; entry++) {
      left -= this.weight(entry, label);
      if (left < 0) return entry;
    }
    return last;
  }

  /** The class at the quantile `u` of p(y_i). */
  labelAt(node: number, u: number): number {
    let left = u;
    for (let label = 0; label < this.classes - 1; label++) {
      left -= this.probability(node, label);
      if (left < 0) return label;
    }
    return this.classes - 1;
  }

  /** Puts a label into the urn of the entry's lender. A count of −1 takes it back. */
  tell(entry: number, label: number, count = 1): void {
    const lender = this.pattern.column[entry];
    this.held[lender * this.classes + label] += count;
    this.total[lender] += count;
  }
}
