// The exact Daum–Huang flow, with the pseudo-time loop, the measurement function and the
// log-determinant all inside one kernel. It has no gradient.
import interpreter from '../../../shaders/common/tape.wgsl?raw';
import small from '../../../shaders/dense/small.wgsl?raw';
import shader from '../../../shaders/particle-flow/flow.wgsl?raw';
import linearise from '../../../shaders/particle-flow/linearise.wgsl?raw';
import { range } from '../../data/vectors';
import {
  add,
  applyOp,
  copyBlock,
  indices,
  matmul,
  reshape,
  slice,
  sqrt,
  sub,
  tensor,
  transpose,
  where,
  zeros,
  div,
  less,
  type KernelContext,
  type Tensor,
} from '../../engine';
import { chunksOf } from '../chunks';
import { diagonalMatrix, diagonalOf } from '../dense/matrices';
import type { RowFunction } from '../rows/row-function';
import { rowsInBundle } from '../rows/tape';
import twin from './flow.as?wasm';
import informationTwin from './information.as?wasm';

const MOST_RUNS = 16;

/** An array with one entry for each point may instead have one for all. */
export interface FlowProblem {
  h: RowFunction;
  /** The values that h takes beside the state. */
  given: Tensor;
  /** The prior's mean [points?, n] and covariance [points?, n, n]. */
  mu: Tensor;
  P: Tensor;
  /** [points?, p] and [points?, p, p] */
  z: Tensor;
  R: Tensor;
  /** [p], 0 at a gap. */
  mask: Tensor;
  /** For counts: add h(a) to the diagonal of R at each step. */
  isCount?: boolean;
  /** R is diagonal and positive, which allows a cheaper form. */
  isIndependent?: boolean;
  stepSizes: readonly number[];
}

export interface Flowed {
  /** The linearisation points at every pseudo-time: [points, steps + 1, n]. */
  path: Tensor;
  /** [points, count, n] */
  particles: Tensor;
  /** Of the forward map: [points]. */
  logDet: Tensor;
  /** Each point's first particle after every step forward: [points, steps, n]. */
  trail: Tensor;
}

/** Steps that grow by `ratio` and sum to 1, because the flow is stiff near 0. */
export function geometricSteps(count: number, ratio: number): number[] {
  const sizes = Array.from({ length: count }, (_, i) => ratio ** i);
  const total = sizes.reduce((a, b) => a + b);
  return sizes.map((size) => size / total);
}

/** The information form is dense in the states that h reads, so it pays where those are few beside the readings. */
function suitsInformationForm(
  { isIndependent, isCount }: FlowProblem,
  points: number,
  read: number,
  p: number,
): boolean {
  return (
    Boolean(isIndependent) && !isCount && points >= 4 && read > 0 && read <= Math.min(p, Math.max(8, p / 2))
  );
}

function noGradient(): never {
  throw new Error('The particle-flow kernel has no gradient');
}

/**
 * Moves each of `starts` [points, n] along its own flow, linearised wherever it stands. That path defines
 * an affine map, which is applied to the point's `carried` particles [points, count, n], or inverted.
 */
export function localFlow(
  problem: FlowProblem,
  starts: Tensor,
  carried?: Tensor,
  { inverse = false } = {},
): Flowed {
  const [points, n] = starts.shape;
  const passengers = carried ?? zeros([points, 0, n]);
  const {
    pattern,
    withSlopes: { tape },
  } = problem.h.sparseJacobian;
  const p = pattern.rows;
  const steps = problem.stepSizes.length;
  const read = new Set(pattern.column);
  const isByInformation = suitsInformationForm(problem, points, read.size, p);
  const states = range(n);
  const readFirst = [
    ...states.filter((state) => read.has(state)),
    ...states.filter((state) => !read.has(state)),
  ];
  let elapsed = 0;
  const table = tensor(problem.stepSizes.flatMap((size) => [size, (elapsed += size)]));

  const lower = ({ plan, inputs, outputs: [path, particles, logDet, trail], used }: KernelContext): void => {
    const [start, loaded, given, mu, P, z, R, mask, schedule, code, constants, rowStart, column, order] =
      inputs;
    copyBlock(plan, { from: start, to: path, rows: points, width: n, toStride: (steps + 1) * n });
    copyBlock(plan, { from: loaded, to: particles, rows: 1, width: particles.size, toStride: 0 });
    const workSize = 2 * p + column.size + p * n + 2 * p * p + 2 * n + tape.registerCount;
    const inBundles = isByInformation && plan.target.name === 'wasm';
    const q = read.size;
    const bundles =
      6 + 4 * q * (q + 1) + (q + 4) * (p + n) + column.size + n * passengers.shape[1] + tape.registerCount;
    // The threads of WebAssembly take runs of points, and each run has a work space.
    const isGpu = plan.target.name === 'webgpu';
    const bundle = inBundles ? rowsInBundle(plan) : 1;
    const grain = isGpu ? 1 : bundle * Math.ceil(Math.max(1, points) / (bundle * MOST_RUNS));
    const workStep = Math.ceil((inBundles ? bundle * bundles : workSize) / grain);
    const work = plan.allocate(Math.ceil(points / grain) * grain * workStep);
    const stepOf = ({ size }: { size: number }, each: number): number => (size === each ? 0 : each);

    const keepsTrail = used[3] && !inverse && carried !== undefined;
    const pass = (count: number, needsDeterminant: boolean, backward: boolean): void => {
      const args = {
        code,
        instructions: tape.instructions,
        constants,
        given,
        rowStart,
        column,
        mu,
        muStep: stepOf(mu, n),
        P,
        PStep: stepOf(P, n * n),
        z,
        zStep: stepOf(z, p),
        R,
        RStep: stepOf(R, p * p),
        mask,
        isCount: Number(problem.isCount ?? false),
        schedule,
        steps,
        n,
        p,
        count,
        path,
        particles,
        logDet,
        needsDeterminant: Number(needsDeterminant),
        backward: Number(backward),
        trail: keepsTrail ? trail : 0,
        keepsTrail: Number(keepsTrail),
        work,
        points,
      };
      const operations = p ** 3 + column.size * (n + p) + (count + 2) * p * (n + p) + 5 * tape.instructions;
      const strides = {
        mu: args.muStep,
        P: args.PStep,
        z: args.zStep,
        R: args.RStep,
        path: (steps + 1) * n,
        particles: count * n,
        logDet: 1,
        trail: keepsTrail ? steps * n : 0,
        work: workStep,
      };
      const division = { along: 'points', strides, cost: steps * operations, grain };
      if (inBundles) {
        plan.launch({
          threads: points,
          twin: [informationTwin, 'flow'],
          division,
          args: { ...args, order, q },
        });
        return;
      }
      for (const chunk of chunksOf(plan, steps, operations)) {
        plan.launch({
          shader: shader + linearise + interpreter + small,
          threads: points,
          twin: [twin, 'flow'],
          division,
          args: isGpu ? { ...args, workSize, ...chunk } : args,
        });
      }
    };
    pass(inverse ? 0 : passengers.shape[1], used[2], false);
    if (inverse) pass(passengers.shape[1], true, true);
  };

  const { given, mu, P, z, R, mask } = problem;
  const inputs = [
    starts,
    passengers,
    given,
    mu,
    P,
    z,
    R,
    mask,
    table,
    tape.code,
    tape.constants,
    ...pattern.tensors.slice(0, 2),
    indices([...readFirst, ...states.map((state) => readFirst.indexOf(state))]),
  ];
  const types = [[points, steps + 1, n], passengers.shape, [points], [points, steps, n]].map((shape) => ({
    shape,
    dtype: 'float' as const,
  }));
  const [path, particles, logDet, trail] = applyOp(
    { name: 'flow', form: { kind: 'kernel', lower }, gradient: noGradient },
    inputs,
    types,
  );
  return { path, particles, logDet, trail };
}

/** Where a flow's points end: [points, n]. */
export function endOf({ path }: Flowed): Tensor {
  const [points, length, n] = path.shape;
  return reshape(slice(path, length - 1, length, 1), [points, n]);
}

/** x ↦ end + C (x − start) */
export interface AffineFlow {
  C: Tensor;
  logDet: Tensor;
  /** [particles, n] to the same. */
  apply: (particles: Tensor) => Tensor;
}

/** The flow of one point [n], composed into a single affine map that moves any number of particles. */
export function sharedFlow(problem: FlowProblem, start: Tensor): AffineFlow {
  const n = start.size;
  // Column k of C is where a step along axis k lands. Steps of one prior sd lose no digits.
  const sd = sqrt(diagonalOf(reshape(problem.P, [n, n])));
  const lengths = where(less(0, sd), sd, 1);
  const probes = add(start, diagonalMatrix(lengths));
  // Threads of their own would each repeat the factorisations, so one point carries all the probes.
  const flowed = localFlow(problem, reshape(start, [1, n]), reshape(probes, [1, n, n]));
  const end = endOf(flowed);
  const C = div(transpose(sub(reshape(flowed.particles, [n, n]), end)), lengths);
  return {
    C,
    logDet: reshape(flowed.logDet, []),
    apply: (particles) => add(end, matmul(sub(particles, start), transpose(C))),
  };
}
