import {
  fromInitialState,
  linearModelOf,
  maskedReadings,
  stackRows,
  type Recording,
} from '../../../blocks/state-space/linearisation';
import type { StateSpaceModel } from '../../../data/model/model';
import {
  add,
  compile,
  evaluate,
  leavesOf,
  mapTree,
  matmul,
  sub,
  tensor,
  wasmBackend,
  where,
  zeros,
  type Backend,
} from '../../../engine';
import {
  diagonalOf,
  kalmanFilter,
  kalmanSmoother,
  parallelFilter,
  squareRootFilter,
  type Filtered,
  type LinearModel,
  type Readings,
  type Smoothed,
} from '../../../kernels';
import type { FormTrial } from '../../../tasks/filtering/types';

const TRIAL_LENGTHS = [30, 300, 3000];
const MOST_TRIAL_ENTRIES = 1e6;

export const FORMS = {
  plain: (model: LinearModel, readings: Readings): Filtered & { smoothed: Smoothed } => {
    const filtered = kalmanFilter(model, readings);
    return { ...filtered, smoothed: kalmanSmoother(model, readings, filtered) };
  },
  'square-root': squareRootFilter,
  parallel: parallelFilter,
};

/** The model for x − m1, made in float64, so that a large offset costs a float32 back end no digits. */
export async function centred(
  model: StateSpaceModel,
  given: Recording,
): Promise<{ linear: LinearModel; readings: Readings; origin: Float64Array }> {
  const recording = fromInitialState(model, given);
  const { A, b, Q, H, d, R, m1, P1 } = linearModelOf(
    model,
    stackRows(recording.inputs),
    tensor(model.parameters.map(({ value }) => value)),
  );
  const { y, mask } = maskedReadings(recording.readings);
  const shifted = {
    A,
    Q,
    H,
    R,
    P1,
    mask,
    m1,
    b: sub(add(b, matmul(A, m1)), m1),
    y: where(mask, sub(y, add(d, matmul(H, m1))), 0),
  };
  const computed = await evaluate(wasmBackend('float64'), leavesOf(shifted));
  const fixed = mapTree(shifted, ({ shape }, i) => tensor(computed[i], shape));
  const origin = computed[leavesOf(shifted).indexOf(m1)];
  return {
    linear: { ...fixed, d: zeros([y.shape[1], 1]), m1: zeros(m1.shape) },
    readings: { y: fixed.y, mask: fixed.mask },
    origin,
  };
}

/** Smooths ever longer repeats of a series by each form, in the back end's float32, beside float64. */
export async function compareForms(
  model: StateSpaceModel,
  recording: Recording,
  backend: Backend,
): Promise<FormTrial[]> {
  const trials: FormTrial[] = [];
  for (const rows of TRIAL_LENGTHS.filter(
    (length) => length * model.states.length ** 2 <= MOST_TRIAL_ENTRIES,
  )) {
    const [inputs, values] = [recording.inputs, recording.readings].map((all) =>
      Array.from({ length: rows }, (_, t) => all[t % all.length]),
    );
    const { linear, readings } = await centred(model, { inputs, readings: values });
    const { mean, cov } = FORMS.plain(linear, readings).smoothed;
    const exact = await evaluate(wasmBackend('float64'), { mean, variance: diagonalOf(cov) });
    for (const [form, smooth] of Object.entries(FORMS)) {
      using program = await compile(backend, readings, (state) => ({
        state,
        output: smooth(linear, state).smoothed.mean,
      }));
      // The fastest of a few runs, since the first ones also pay for optimising the code.
      let milliseconds = Infinity;
      for (let repeat = 0; repeat < 4; repeat++) {
        const started = performance.now();
        await program.run();
        milliseconds = Math.min(milliseconds, performance.now() - started);
      }
      const errors = (await program.output()).map((value, i) =>
        exact.variance[i] > 0 ? Math.abs(value - exact.mean[i]) / Math.sqrt(exact.variance[i]) : 0,
      );
      trials.push({ form, rows, milliseconds, error: errors.reduce((a, b) => Math.max(a, b)) });
    }
  }
  return trials;
}
