import { broadcastShapes, reshape, showShape, type Tensor } from '../../engine';

/**
 * x_1 ~ N(m1, P1); x_t = A_t x_{t−1} + b_t + N(0, Q_t); y_t = H_t x_t + d_t + N(0, R_t).
 * Each array is [series, time, rows, columns], where series and time may be 1 or left out, and a vector
 * is a column. The prior is on the first state, so the first A, b and Q are not used.
 */
export type LinearModel = Record<'A' | 'b' | 'Q' | 'H' | 'd' | 'R' | 'm1' | 'P1', Tensor>;

/** Both [series?, time, p, 1]. The mask is 0 at a gap, and y there is ignored. */
export type Readings = { y: Tensor; mask: Tensor };

/** [series, time, n, 1] and [series, time, n, n]. */
export type Moments = { mean: Tensor; cov: Tensor };

export type Filtered = {
  predicted: Moments;
  filtered: Moments;
  /** [series] */
  logLikelihood: Tensor;
};

/** `cross` at time t is Cov(x_{t+1}, x_t | all y), and 0 at the last time. */
export type Smoothed = Moments & { cross: Tensor };

export const ARRAY_NAMES = ['A', 'b', 'Q', 'H', 'd', 'R', 'y', 'mask', 'm1', 'P1'] as const;

export interface Arranged {
  arrays: LinearModel & Readings;
  batch: number;
  count: number;
  n: number;
  p: number;
}

/** Gives every array four axes, and checks that they fit together. */
export function arrange(model: LinearModel, readings: Readings): Arranged {
  const given = { ...model, ...readings };
  const [p, n] = model.H.shape.slice(-2);
  const sides = {
    A: [n, n],
    b: [n, 1],
    Q: [n, n],
    H: [p, n],
    d: [p, 1],
    R: [p, p],
    y: [p, 1],
    mask: [p, 1],
    m1: [n, 1],
    P1: [n, n],
  };
  const entries = ARRAY_NAMES.map((name) => {
    const { shape } = given[name];
    if (shape.length > 4 || shape.slice(-2).join() !== sides[name].join())
      throw new Error(`${name} is ${showShape(shape)}, where ${showShape(sides[name])} fits H`);
    return [name, reshape(given[name], [1, 1, ...shape].slice(-4))] as const;
  });
  const [batch, count] = broadcastShapes(entries.map(([, array]) => array.shape.slice(0, 2)));
  return { arrays: Object.fromEntries(entries) as Arranged['arrays'], batch, count, n, p };
}
