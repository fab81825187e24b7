// Adam on whatever gives α and L. A sweep is sequential, so it runs on the host, between two programs.
import { fadingRate, type AscentOptions } from '../../../blocks/ascent';
import {
  adamStart,
  adamStep,
  add,
  compile,
  grad,
  log,
  maximum,
  mul,
  randomKey,
  split,
  sub,
  sum,
  together,
  variablesOf,
  zeros,
  type Backend,
  type Operand,
  type Resumable,
  type Tensor,
  type Tree,
  type Values,
} from '../../../engine';
import type { SparsePattern } from '../../../kernels';
import type { Mixture } from './mixture';
import type { Estimate } from './score-gradient';

const LEAST_WEIGHT = 1e-30;

export type MixtureTensors = { alpha: Tensor; borrowing: Tensor };

export interface Family<P extends Tree> {
  pattern: SparsePattern;
  start: P;
  /** The key is for dropout. `features` replace the problem's own. */
  mixture: (parameters: P, key?: Tensor, features?: Tensor) => MixtureTensors;
  penalty?: (parameters: P) => Tensor;
}

export interface Learner<P extends Tree> extends Disposable, Resumable {
  run: (times: number) => Promise<void>;
  /** The estimate at the latest step. */
  value: () => number;
  parameters: () => Promise<Values<P>>;
  /** Without dropout. */
  mixtureAt: (parameters: Values<P>) => Promise<Mixture>;
}

/** Its gradient carries the host's slopes back to the parameters. */
export function surrogate(
  { alpha, borrowing }: MixtureTensors,
  slopes: Record<keyof Estimate['slopes'], Operand>,
): Tensor {
  return add(
    sum(mul(alpha, slopes.alpha)),
    sum(mul(log(maximum(borrowing, LEAST_WEIGHT)), slopes.logBorrowing)),
  );
}

export async function openLearner<P extends Tree>(
  backend: Backend,
  { pattern, start, mixture, penalty }: Family<P>,
  estimate: (mixture: Mixture) => Estimate,
  options: AscentOptions & { goal: 'raise' | 'lower' },
): Promise<Learner<P>> {
  const { alpha, borrowing } = mixture(start);
  const initial = {
    adam: adamStart(start),
    key: randomKey(options.seed, 'training'),
    slopes: { alpha: zeros(alpha.shape), logBorrowing: zeros(borrowing.shape) },
  };
  // A step ends with the mixture that the next one differentiates, under the same dropout.
  // The first step has no slopes yet, and moves nothing.
  const training = await compile(backend, { ...initial, isPrimed: zeros([]) }, (state) => {
    const { adam, key, slopes, isPrimed } = state;
    const [nextKey, dropKey] = split(key);
    const gradient = grad((parameters: P) =>
      sub(
        mul(penalty?.(parameters) ?? 0, isPrimed),
        mul(surrogate(mixture(parameters, dropKey), slopes), options.goal === 'raise' ? 1 : -1),
      ),
    )(adam.parameters);
    const next = adamStep(adam, gradient, { rate: fadingRate(adam.steps, options) });
    return {
      state: { ...state, adam: { ...next, steps: mul(next.steps, isPrimed) }, key: nextKey },
      output: mixture(next.parameters, split(nextKey)[1]),
    };
  });
  try {
    await training.run();
    training.write((state) => state.isPrimed, [1]);
    const latest = { value: NaN, mixture: await training.output() };
    const reading = await compile(backend, start, (state) => ({ state, output: mixture(state) }));
    return {
      ...together(training, variablesOf(latest)),
      async run(times) {
        for (let step = 0; step < times; step++) {
          const found = estimate({ pattern, ...latest.mixture });
          latest.value = found.value;
          training.assign((state) => state.slopes, found.slopes);
          await training.run();
          latest.mixture = await training.output();
        }
      },
      value: () => latest.value,
      parameters: () => training.read((state) => state.adam.parameters),
      async mixtureAt(parameters) {
        reading.assign((state) => state, parameters);
        await reading.run();
        return { pattern, ...(await reading.output()) };
      },
      [Symbol.dispose]() {
        training[Symbol.dispose]();
        reading[Symbol.dispose]();
      },
    };
  } catch (error) {
    training[Symbol.dispose]();
    throw error;
  }
}
