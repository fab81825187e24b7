// The posterior over one window's states, for several draws of the function at once. It is stepped trial by trial from
// the host, so that the search can be shown and a GPU too can leave it early.
import { bandDraws, inverseBlocks, type BlockTridiagonal } from '../../../blocks/block-tridiagonal';
import {
  add,
  broadcastTo,
  compile,
  leavesOf,
  mapTree,
  randomKey,
  reshape,
  slice,
  where,
  zeros,
  zerosLike,
  type Backend,
  type Program,
  type Tensor,
  type Values,
} from '../../../engine';
import { asColumns } from '../../../kernels';
import type { Block, Recorded, Span } from '../recorded';
import { logJoint } from './joint';
import {
  advance,
  factorWhere,
  isSound,
  reachableTolerance,
  startSearch,
  toColumns,
  type Search,
} from './mode';
import { drawFunctions, modelOf, stateOffset, type Parameters, type Prepared } from './model';
import { startingPath } from './windows';

/** Draws of the function in one round. */
export const DRAWS = 10;

type State = {
  parameters: Parameters;
  functionKey: Tensor;
  /** Columns by time, as in `Batch` but for one window. */
  window: Record<'readings' | 'mask' | 'controls' | 'isInside', Tensor>;
  /** Standard normal, [T + 1, N, states]. */
  noise: Tensor;
  isFresh: Tensor;
  search: Search;
};

type Output = {
  /** The path, and a draw around it, with the sensor's offset added: [T + 1, N, states]. */
  mode: Tensor;
  drawn: Tensor;
  /** [T + 1, N, states, states]. It means something only where H is positive definite. */
  covariance: Tensor;
  hessian: BlockTridiagonal;
  value: Tensor;
  isPositive: Tensor;
  isSettled: Tensor;
  isKept: Tensor;
};

export type Trial = Values<Output>;
export type Smoother = Program<State, Output>;

export function compileSmoother(
  backend: Backend,
  prepared: Prepared,
  like: Parameters,
  length: number,
): Promise<Smoother> {
  const { recorded, settings, states } = prepared;
  const initial: State = {
    parameters: zerosLike(like),
    functionKey: randomKey(0),
    window: {
      readings: zeros([recorded.y.width, length + 1]),
      mask: zeros([recorded.y.width, length]),
      controls: zeros([recorded.controls.width, length]),
      isInside: zeros([length]),
    },
    noise: zeros([length + 1, DRAWS, states]),
    isFresh: zeros([]),
    search: startSearch(zeros([states, length + 1, DRAWS])),
  };
  const step = (state: State): { state: State; output: Output } => {
    const { theta, q } = state.parameters;
    const model = modelOf(theta, prepared);
    const { readings, ...rest } = mapTree(state.window, (x) =>
      broadcastTo(asColumns(x), [...x.shape, DRAWS]),
    );
    const windows = { ...rest, y: slice(readings, 1, length + 1, 1) };
    const g = logJoint(model, drawFunctions(q, state.functionKey, DRAWS), windows, settings.residual);
    const fresh = leavesOf(startSearch(startingPath(readings, model.offset, states, randomKey(0, 'search'))));
    const search = advance(
      g,
      mapTree(state.search, (leaf, i) => where(state.isFresh, fresh[i], leaf)),
      reachableTolerance(settings.tolerance, backend),
    );
    const { hessian, value, isPositive, isSettled } = search;
    const factor = factorWhere(isPositive, hessian);
    const mode = add(toColumns(search.path), stateOffset(model));
    return {
      state: { ...state, search, isFresh: zeros([]) },
      output: {
        mode: reshape(mode, state.noise.shape),
        drawn: add(mode, bandDraws(factor, asColumns(state.noise))),
        covariance: inverseBlocks(factor),
        hessian,
        value,
        isPositive,
        isSettled,
        isKept: isSound(search, theta.gp),
      },
    };
  };
  return compile(backend, initial, step, { precise: true });
}

/** Some rows of a block, as columns by time. */
export function byTime({ values, width }: Block, rows: readonly number[]): Float64Array {
  return new Float64Array(width * rows.length).map(
    (_, i) => values[rows[i % rows.length] * width + Math.floor(i / rows.length)],
  );
}

interface Asked {
  span: Span;
  /** The row whose reading x₀ starts at. */
  previous: number;
  /** That of the smoother, which the span may fall short of. */
  length: number;
  /** With their gaps bridged. */
  readings: Block;
  noise: Float64Array;
}

/** Every trial of the search over one window. */
export async function settle(
  smoother: Smoother,
  { mask, controls }: Recorded,
  { span: [from, to], previous, length, readings, noise }: Asked,
  mostTrials: number,
): Promise<Trial[]> {
  const rows = Array.from({ length }, (_, t) => Math.min(from + t, to - 1));
  const isInside = Float64Array.from(rows, (_, t) => Number(from + t < to));
  smoother.assign((state) => state.window, {
    readings: byTime(readings, [previous, ...rows]),
    mask: byTime(mask, rows).map((isRead, i) => isRead * isInside[i % rows.length]),
    controls: byTime(controls, rows),
    isInside,
  });
  smoother.write((state) => state.noise, noise);
  smoother.write((state) => state.isFresh, [1]);
  const trials: Trial[] = [];
  do {
    await smoother.run();
    trials.push(await smoother.output());
  } while (trials.length < mostTrials && trials[trials.length - 1].isSettled.includes(0));
  return trials;
}
