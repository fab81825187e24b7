// Free simulation from the last state of each draw's mode. Every path keeps the function that its mode was found with.
import {
  add,
  broadcastTo,
  compile,
  concat,
  matmul,
  mean,
  mul,
  normal,
  permuteAxes,
  randomKey,
  reshape,
  scan,
  slice,
  split,
  sqrt,
  square,
  sub,
  where,
  zeros,
  zerosLike,
  type Backend,
  type Program,
  type Tensor,
} from '../../../engine';
import { asColumns, cholesky } from '../../../kernels';
import { drawFunctions, modelOf, systemGiven, type Parameters, type Prepared } from './model';
import { DRAWS } from './smoother';

/** For each draw of the function. One more carries on the drawn path, and is left out of the moments. */
const PATHS = 100;
export const ROWS_IN_RUN = 16;

type State = {
  parameters: Parameters;
  functionKey: Tensor;
  noiseKey: Tensor;
  /** [N, states, 1], but for the covariance. */
  last: Record<'mode' | 'covariance' | 'drawn', Tensor>;
  isFresh: Tensor;
  /** [rows, controls] */
  controls: Tensor;
  /** [states, N, paths] */
  states: Tensor;
};

/** [rows, N, states] */
type Output = Record<'mean' | 'variance' | 'drawn', Tensor>;

export type Simulator = Program<State, Output>;

/** Each run goes on from where the last one ended, unless `isFresh` is set. */
export function compileSimulator(backend: Backend, prepared: Prepared, like: Parameters): Promise<Simulator> {
  const { recorded, settings, states: d } = prepared;
  const shape = [d, DRAWS, PATHS + 1];
  const flat = (x: Tensor): Tensor => reshape(x, [...x.shape.slice(0, -2), DRAWS * (PATHS + 1)]);
  const initial: State = {
    parameters: zerosLike(like),
    functionKey: randomKey(0),
    noiseKey: randomKey(0),
    last: { mode: zeros([DRAWS, d, 1]), covariance: zeros([DRAWS, d, d]), drawn: zeros([DRAWS, d, 1]) },
    isFresh: zeros([]),
    controls: zeros([ROWS_IN_RUN, recorded.controls.width]),
    states: zeros(shape),
  };
  return compile(backend, initial, (state) => {
    const { parameters, last } = state;
    const [noiseKey, startKey, processKey] = split(state.noiseKey, 3);
    const v = drawFunctions(parameters.q, state.functionKey, DRAWS);
    const { transition } = systemGiven(
      modelOf(parameters.theta, prepared),
      flat(broadcastTo(asColumns(v), [...v.shape, PATHS + 1])),
      settings.residual,
    );
    const spread =
      settings.forecastFrom === 'band'
        ? matmul(cholesky(last.covariance), normal(startKey, [DRAWS, d, PATHS]))
        : zeros([DRAWS, d, PATHS]);
    const start = permuteAxes(concat([add(last.mode, spread), last.drawn], 2), [1, 0, 2]);

    const { carry, outputs } = scan(
      (before, { controls, noise }) => {
        const next = transition(flat(before), broadcastTo(controls, [controls.size, DRAWS * (PATHS + 1)]));
        const after = reshape(add(next.mean, mul(sqrt(next.variance), flat(noise))), shape);
        return { carry: after, output: after };
      },
      where(state.isFresh, start, state.states),
      { controls: asColumns(state.controls), noise: normal(processKey, [ROWS_IN_RUN, ...shape]) },
    );
    const paths = permuteAxes(outputs, [0, 2, 1, 3]);
    const pooled = slice(paths, 0, PATHS, 3);
    const centre = mean(pooled, 3);
    return {
      state: { ...state, noiseKey, isFresh: zeros([]), states: carry },
      output: {
        mean: centre,
        variance: mean(square(sub(pooled, asColumns(centre))), 3),
        drawn: slice(paths, PATHS, PATHS + 1, 3),
      },
    };
  });
}
