// The one-step baseline for one target: ARX on its own last rows and the controls, by recursive least squares.
import { dot } from '../../data/vectors';

const LAGS = 4;
const PRIOR_VARIANCE = 100;

export class RunningArx {
  /** The regressors (past targets, present and past controls, and 1), the weights, and their covariance. */
  readonly arrays: Float64Array[];
  private readonly controls: number;

  constructor(controls: number) {
    const size = LAGS + (LAGS + 1) * controls + 1;
    const [regressors, weights, covariance] = [size, size, size * size].map(
      (length) => new Float64Array(length),
    );
    // It starts as persistence.
    [regressors[size - 1], weights[0]] = [1, 1];
    for (let i = 0; i < size; i++) covariance[i * size + i] = PRIOR_VARIANCE;
    this.arrays = [regressors, weights, covariance];
    this.controls = controls;
  }

  /** Predicts y, and then learns from it unless it is NaN. */
  step(y: number, controls: Float64Array): number {
    const [x, weights, P] = this.arrays;
    const size = x.length;
    x.copyWithin(LAGS + this.controls, LAGS, LAGS + LAGS * this.controls).set(controls, LAGS);
    const predicted = dot(x, weights);
    if (!Number.isNaN(y)) {
      const Px = x.map((_, i) => dot(P.subarray(i * size, (i + 1) * size), x));
      const spread = 1 + dot(x, Px);
      for (let i = 0; i < size; i++) {
        weights[i] += (Px[i] * (y - predicted)) / spread;
        for (let j = 0; j < size; j++) P[i * size + j] -= (Px[i] * Px[j]) / spread;
      }
    }
    x.copyWithin(1, 0, LAGS - 1)[0] = Number.isNaN(y) ? predicted : y;
    return predicted;
  }
}
