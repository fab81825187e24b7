import { maskedReadings } from '../src/blocks/state-space/linearisation';
import {
  compile,
  HostRandom,
  sum,
  tensor,
  valueAndGrad,
  wasmBackend,
  zeros,
  type Tensor,
} from '../src/engine';
import { kalmanFilter } from '../src/kernels';
import { runPython } from './python';
import { largestRelativeDifference, millisecondsPerStep, ROUNDS } from './timing';

const LONG = 100_000;
const SHORT = 500;

const MODEL = {
  A: [
    [0.9, 0.1, 0.3, -0.05],
    [-0.1, 0.8, 0.05, 0.3],
    [0.02, -0.04, 0.7, 0.1],
    [0.05, 0.03, -0.1, 0.6],
  ],
  Q: [
    [0.3, 0.05, 0, 0],
    [0.05, 0.3, 0, 0],
    [0, 0, 0.1, 0.02],
    [0, 0, 0.02, 0.1],
  ],
  H: [
    [1, 0.2, 0.1, -0.1],
    [-0.3, 1, 0.2, 0.1],
  ],
  R: [
    [0.5, 0.1],
    [0.1, 0.4],
  ],
  P1: [
    [2, 0, 0, 0],
    [0, 2, 0, 0],
    [0, 0, 1, 0],
    [0, 0, 0, 1],
  ],
};

type Learned = Record<'A' | 'Q' | 'H' | 'R', Tensor>;
type Timed = { values: number[]; milliseconds: number };

const matrix = (rows: number[][]): Tensor => tensor(rows.flat(), [rows.length, rows[0].length]);

async function timeOurs(
  series: readonly number[][],
  withGradient: boolean,
): Promise<Timed & { bytes: number }> {
  const readings = maskedReadings(series.map((row) => Float64Array.from(row)));
  const likelihood = (learned: Learned): Tensor =>
    sum(
      kalmanFilter(
        { ...learned, P1: matrix(MODEL.P1), m1: zeros([4, 1]), b: zeros([4, 1]), d: zeros([2, 1]) },
        readings,
      ).logLikelihood,
    );
  const start = { A: matrix(MODEL.A), Q: matrix(MODEL.Q), H: matrix(MODEL.H), R: matrix(MODEL.R) };
  using program = await compile(wasmBackend('float64'), start, (state) => {
    const { value, gradient } = valueAndGrad(likelihood)(state);
    return { state, output: { value, gradient: withGradient ? gradient : undefined } };
  });
  const milliseconds = await millisecondsPerStep(
    program,
    Math.ceil(LONG / series.length / (withGradient ? 5 : 1)),
  );
  const { value, gradient } = await program.output();
  return { values: [value[0], ...(gradient?.A ?? [])], milliseconds, bytes: program.plan.bytes };
}

/** The likelihood beside statsmodels, its gradient beside PyTorch, and how both grow. Returns whether it met its targets. */
export async function kalman(): Promise<boolean> {
  const random = new HostRandom(0);
  const complete = Array.from({ length: LONG }, () => [random.normal(), random.normal()]);
  const gappy = complete.map((row) => row.map((value) => (random.uniform() < 0.1 ? NaN : value)));
  const short = complete.slice(0, SHORT);
  const peers = runPython<Record<string, Timed>>('bench/kalman.py', 'statsmodels', {
    model: MODEL,
    complete,
    gappy,
    short,
    rounds: ROUNDS,
  });

  console.log('Kalman filter: 4 states, 2 readings, float64, one thread');
  const cases = [
    {
      work: `log-likelihood of ${LONG} steps`,
      peer: 'statsmodels',
      theirs: peers.complete,
      ours: await timeOurs(complete, false),
      target: 20,
    },
    {
      work: 'the same with a tenth missing, where no gain settles',
      peer: 'statsmodels',
      theirs: peers.gappy,
      ours: await timeOurs(gappy, false),
      target: 0,
    },
    {
      work: `value and gradient of ${SHORT} steps`,
      peer: 'PyTorch',
      theirs: peers.gradient,
      ours: await timeOurs(short, true),
      target: 100,
    },
  ];
  const met = cases.map(({ work, peer, theirs, ours, target }) => {
    const [ratio, difference] = [
      theirs.milliseconds / ours.milliseconds,
      largestRelativeDifference(ours.values, theirs.values),
    ];
    console.log(
      `  ${work}: wasm ${ours.milliseconds.toFixed(2)} ms, ${peer} ${theirs.milliseconds.toFixed(1)} ms: ${ratio.toFixed(1)} times as fast${target ? ` (target ${target})` : ''}; they differ by ${difference.toExponential(0)}`,
    );
    return ratio >= target && difference < 1e-7;
  });

  const [small, large] = [
    await timeOurs(gappy.slice(0, 2000), true),
    await timeOurs(gappy.slice(0, 20_000), true),
  ];
  const growth = [large.milliseconds / small.milliseconds, large.bytes / small.bytes];
  console.log(
    `  ten times the steps, with the gradient: ${growth[0].toFixed(1)} times the time and ${growth[1].toFixed(1)} times the memory (at most 12)`,
  );
  return met.every(Boolean) && Math.max(...growth) <= 12;
}
