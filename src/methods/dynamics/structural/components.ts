// The parts of a structural model. Each is a block on the diagonal of A and Q, and a stretch of H.
import {
  abs,
  add,
  broadcastTo,
  concat,
  cos,
  exp,
  iterate,
  log,
  matmul,
  maximum,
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
  /** Its form in continuous time, if it has one: A and Q over each of the gaps, which are [time, 1, 1]. */
  over?: (
    gaps: Tensor,
    step: { A: Tensor; Q: Tensor; P1: Tensor },
    free: Tensor[],
  ) => { A: Tensor; Q: Tensor };
}

const filled = (length: number, value: number): number[] => Array.from({ length }, () => value);
const first = (length: number): number[] => filled(length, 0).with(0, 1);
const vector = (entries: readonly Operand[]): Tensor => stack(entries.map(asTensor));
const matrix = (rows: readonly Operand[][]): Tensor => stack(rows.map(vector));

/** The first row is `top`, and the others shift the states down. */
function companion(top: Tensor): Tensor {
  return concat([reshape(top, [1, top.size]), slice(eye(top.size), 0, top.size - 1)]);
}

const square2 = (entries: readonly number[]): Tensor => tensor(entries, [2, 2]);

function rotation(angles: Tensor): Tensor {
  return add(mul(cos(angles), eye(2)), mul(sin(angles), square2([0, 1, -1, 0])));
}

/** A random walk, whose slope is an integrated one: ∫₀ᵍ (s, 1)ᵀ (s, 1) ds. */
function trendOver(gaps: Tensor, { Q }: { Q: Tensor }, [, slope]: Tensor[]): { A: Tensor; Q: Tensor } {
  if (!slope) return { A: add(mul(gaps, 0), 1), Q: mul(gaps, Q) };
  const integrated = mul(
    mul(gaps, gaps),
    add(mul(gaps, square2([1 / 3, 0, 0, 0])), square2([0, 0.5, 0.5, 0])),
  );
  return {
    A: add(eye(2), mul(gaps, square2([0, 1, 0, 0]))),
    Q: add(mul(gaps, Q), mul(exp(slope), integrated)),
  };
}

/** An Ornstein–Uhlenbeck process that keeps the share `kept` in one step. */
function fading(gaps: Tensor, kept: Tensor, stationary: Tensor): { A: Tensor; Q: Tensor } {
  const A = exp(mul(gaps, log(kept)));
  return { A, Q: mul(sub(1, mul(A, A)), stationary) };
}

function blockDiagonal(blocks: readonly Tensor[]): Tensor {
  const total = blocks.reduce((size, block) => size + block.shape[block.shape.length - 1], 0);
  let before = 0;
  return concat(
    blocks.map((block) => {
      const leading = block.shape.slice(0, -1);
      const size = leading[leading.length - 1];
      before += size;
      return concat(
        [zeros([...leading, before - size]), block, zeros([...leading, total - before])],
        leading.length,
      );
    }),
    blocks[0].shape.length - 2,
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
    over: kind === 'damped' ? undefined : trendOver,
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
  const angles = Array.from(
    { length: Math.min(harmonics, Math.floor(period / 2)) },
    (_, i) => (2 * Math.PI * (i + 1)) / period,
  );
  const blocks = angles.map((angle, i) => {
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
    over: (gaps, { Q }) => ({
      A: blockDiagonal(angles.map((angle, i) => (blocks[i].size === 1 ? cos : rotation)(mul(gaps, angle)))),
      Q: mul(gaps, Q),
    }),
  };
}

export function cycle(startPeriod: number, logVariance: number): Component {
  return {
    name: 'cycle',
    size: 2,
    start: [logVariance - 2, 2.5, -Math.log(startPeriod / 2 - 1)],
    H: [[1, 0]],
    isStationary: true,
    over: (gaps, { P1 }, [, damping, frequency]) => {
      const { A, Q } = fading(gaps, mul(sigmoid(damping), 0.999), P1);
      return { A: mul(A, rotation(mul(gaps, mul(sigmoid(frequency), Math.PI)))), Q };
    },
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
    over: order === 1 ? (gaps, { A, P1 }) => fading(gaps, maximum(abs(A), 1e-6), P1) : undefined,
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
    over: (gaps, step) => trendOver(gaps, step, []),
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
  times?: Float64Array,
): LinearModel {
  const [noise, ...rest] = unstack(free);
  const gaps =
    times &&
    tensor(
      times.map((time, t) => time - (times[t - 1] ?? time)),
      [times.length, 1, 1],
    );
  const blocks = components.map(({ build, over, start, size, isStationary }) => {
    const own = rest.splice(0, start.length);
    const { A, variances } = build(own);
    const Q = diagonalMatrix(vector(variances));
    const step = { A, Q, P1: isStationary ? stationaryCovariance(A, Q) : mul(eye(size), prior.variance) };
    return { ...step, ...(gaps && over?.(gaps, step, own)) };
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
