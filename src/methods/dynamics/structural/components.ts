// The parts of a structural model. Each is a block on the diagonal of A and Q, and a stretch of H.
import {
  add,
  broadcastTo,
  concat,
  cos,
  exp,
  iterate,
  matmul,
  mul,
  neg,
  reshape,
  sigmoid,
  sin,
  slice,
  stack,
  sub,
  tanh,
  tensor,
  unstack,
  zeros,
  asTensor,
  type Operand,
  type Tensor,
} from '../../../engine';
import { diagonalMatrix, eye, sandwich, type LinearModel } from '../../../kernels';

export interface Component {
  name: string;
  size: number;
  /** The starting values of its free parameters. A variance is free as its logarithm. */
  start: number[];
  /** One row, or one for each time. */
  H: number[][];
  /** A stationary block starts from its own long-run covariance, and any other from a wide prior. */
  isStationary?: boolean;
  build: (free: Tensor[]) => { A: Tensor; variances: Operand[] };
}

const filled = (length: number, value: number): number[] => Array.from({ length }, () => value);
const first = (length: number): number[] => filled(length, 0).with(0, 1);
const vector = (entries: readonly Operand[]): Tensor => stack(entries.map(asTensor));
const matrix = (rows: readonly Operand[][]): Tensor => stack(rows.map(vector));

/** The first row is `top`, and the others shift the states down. */
function companion(top: Tensor): Tensor {
  return concat([reshape(top, [1, top.size]), slice(eye(top.size), 0, top.size - 1)]);
}

export function blockDiagonal(blocks: readonly Tensor[]): Tensor {
  const total = blocks.reduce((size, block) => size + block.shape[0], 0);
  let before = 0;
  return concat(
    blocks.map((block) => {
      const [size] = block.shape;
      before += size;
      return concat([zeros([size, before - size]), block, zeros([size, total - before])], 1);
    }),
  );
}

/** `logVariance` is that of a typical step of the series, from which every start is scaled. */
export function trend(kind: 'none' | 'linear' | 'damped', drifts: boolean, logVariance: number): Component {
  const size = kind === 'none' ? 1 : 2;
  return {
    name: kind === 'none' ? 'level' : 'trend',
    size,
    start: [logVariance - 2, logVariance - 7, 4].slice(0, { none: 1, linear: 2, damped: 3 }[kind]),
    H: [first(size)],
    build: ([level, slope, damping]) => ({
      A:
        size === 1
          ? eye(1)
          : matrix([
              [1, 1],
              [0, damping ? sigmoid(damping) : 1],
            ]),
      variances: [drifts ? exp(level) : 0, ...(slope ? [exp(slope)] : [])],
    }),
  };
}

/** The effects of one period sum to noise. */
export function dummySeason(period: number, logVariance: number): Component {
  const size = period - 1;
  return {
    name: `season ${period}`,
    size,
    start: [logVariance - 5],
    H: [first(size)],
    build: ([free]) => ({
      A: companion(tensor(filled(size, -1))),
      variances: [exp(free), ...filled(size - 1, 0)],
    }),
  };
}

export function trigonometricSeason(period: number, harmonics: number, logVariance: number): Component {
  const blocks = Array.from({ length: Math.min(harmonics, Math.floor(period / 2)) }, (_, i) => {
    const angle = (2 * Math.PI * (i + 1)) / period;
    return 2 * (i + 1) === period
      ? tensor([-1], [1, 1])
      : tensor([Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle)], [2, 2]);
  });
  const H = blocks.flatMap((block) => first(block.shape[0]));
  return {
    name: `season ${period}`,
    size: H.length,
    start: [logVariance - 8],
    H: [H],
    build: ([free]) => ({ A: blockDiagonal(blocks), variances: H.map(() => exp(free)) }),
  };
}

export function cycle(startPeriod: number, logVariance: number): Component {
  return {
    name: 'cycle',
    size: 2,
    start: [logVariance - 2, 2.5, -Math.log(startPeriod / 2 - 1)],
    H: [[1, 0]],
    isStationary: true,
    build: ([free, damping, frequency]) => {
      const angle = mul(sigmoid(frequency), Math.PI);
      return {
        A: mul(
          mul(sigmoid(damping), 0.999),
          matrix([
            [cos(angle), sin(angle)],
            [neg(sin(angle)), cos(angle)],
          ]),
        ),
        variances: [exp(free), exp(free)],
      };
    },
  };
}

/** The free values are partial autocorrelations, and the Durbin–Levinson recursion keeps the process stationary. */
export function autoregression(order: number, logVariance: number): Component {
  return {
    name: 'autoregression',
    size: order,
    start: [logVariance - 2, 0.5, ...filled(order - 1, 0)],
    H: [first(order)],
    isStationary: true,
    build: ([free, ...partials]) => {
      const coefficients = partials.reduce<Tensor[]>((earlier, partial) => {
        const last = mul(tanh(partial), 0.999);
        return [...earlier.map((value, i) => sub(value, mul(last, earlier[earlier.length - 1 - i]))), last];
      }, []);
      return { A: companion(stack(coefficients)), variances: [exp(free), ...filled(order - 1, 0)] };
    },
  };
}

/** A constant coefficient on a covariate. */
export function regressor(name: string, values: Float64Array): Component {
  return {
    name,
    size: 1,
    start: [],
    H: Array.from(values, (value) => [value]),
    build: () => ({ A: eye(1), variances: [0] }),
  };
}

/** P = A P Aᵀ + Q by doubling: after k steps it holds the first 2ᵏ terms. */
function stationaryCovariance(A: Tensor, Q: Tensor): Tensor {
  return iterate(14, ({ power, P }) => ({ power: matmul(power, power), P: add(P, sandwich(power, P)) }), {
    power: A,
    P: Q,
  }).P;
}

export function observationRows(components: readonly Component[]): number[][] {
  const count = Math.max(...components.map(({ H }) => H.length));
  return Array.from({ length: count }, (_, t) => components.flatMap(({ H }) => H[t] ?? H[0]));
}

/** `free` holds the log variance of the observation noise, and then each component's parameters. */
export function assemble(
  components: readonly Component[],
  free: Tensor,
  prior: { level: number; variance: number },
  noiseFloor = 0,
): LinearModel {
  const [noise, ...rest] = unstack(free);
  const blocks = components.map(({ build, start, size, isStationary }) => {
    const { A, variances } = build(rest.splice(0, start.length));
    const Q = diagonalMatrix(vector(variances));
    return { A, Q, P1: isStationary ? stationaryCovariance(A, Q) : mul(eye(size), prior.variance) };
  });
  const [A, Q, P1] = (['A', 'Q', 'P1'] as const).map((part) =>
    blockDiagonal(blocks.map((block) => block[part])),
  );
  const rows = observationRows(components);
  const n = rows[0].length;
  const m1 = tensor(filled(n, 0).with(0, prior.level), [n, 1]);
  return {
    A,
    Q,
    P1,
    m1,
    H: tensor(rows.flat(), [rows.length, 1, n]),
    R: broadcastTo(add(exp(noise), noiseFloor), [1, 1]),
    b: zeros([n, 1]),
    d: zeros([1, 1]),
  };
}
