import { toModelUnits } from '../../../blocks/scaling';
import { momentsOf } from '../../../data/statistics';
import { column, compile, evaluate, matmul, tensor, zeros, type Backend, type Tensor } from '../../../engine';
import { take } from '../../../kernels';
import type { PropertyModel, PropertyProblem } from '../../../tasks/molecule-property/types';
import type { Picture } from '../../../tasks/pictures';
import { bestFirst } from '../../../tasks/ranking';
import { learn, remember } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import { estimatesFrom, lossOf, scalingOf } from '../estimates';
import type { RidgeSettings } from '.';
import { columnsOf, describe, designOf, type Described } from './descriptors';
import { leverages, ridgeFit } from './ridge';

export { noWork as probe } from '../../no-work';

const PENALTIES = [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000];
const MOLECULES_PER_REPORT = 100;
const WEIGHTS_SHOWN = 6;

function errorPicture(penalties: readonly number[], losses: readonly number[], isTwoClass: boolean): Picture {
  return {
    title: 'Choosing the penalty',
    xLabel: 'log₁₀ λ',
    yLabel: isTwoClass ? 'Leave-one-out log loss' : 'Leave-one-out squared error, as a share',
    caption: 'On the training molecules. The lowest point is used.',
    frames: [{ layers: [{ x: penalties.map(Math.log10), y: losses, tone: 'own' }] }],
  };
}

interface Learned {
  weights: Float64Array;
  L: Float64Array;
  lambda: number;
  /** The mean leverage of the training molecules. */
  usual: number;
  /** The leave-one-out loss at `lambda`, and at each penalty. */
  loss: number;
  losses: number[];
}

async function choosePenalty(
  backend: Backend,
  X: Tensor,
  y: number[],
  penalties: readonly number[],
  isTwoClass: boolean,
): Promise<Learned> {
  using program = await compile(
    backend,
    zeros([]),
    (state) => {
      const fitted = ridgeFit(X, column(y), state, isTwoClass);
      return { state, output: { ...fitted, leverage: leverages(fitted.L, X) } };
    },
    { precise: true },
  );
  const fits = [];
  for (const lambda of penalties) {
    program.write((state) => state, [lambda]);
    await program.run();
    const { weights, L, leftOut, leverage } = await program.output();
    const loss = momentsOf(y.map((truth, i) => lossOf(isTwoClass, leftOut[i], truth))).mean;
    fits.push({ weights, L, lambda, loss, usual: momentsOf(leverage).mean });
  }
  const best = fits.reduce((soFar, next) => (next.loss < soFar.loss ? next : soFar));
  return { ...best, losses: fits.map(({ loss }) => loss) };
}

export async function* fit(
  problem: PropertyProblem,
  { penalty, atomCounts }: RidgeSettings,
  context: FitContext,
): Fitting<PropertyModel> {
  const { molecules, training, isTwoClass } = problem;
  const described: Described[] = [];
  for (const [step, molecule] of molecules.entries()) {
    if (step % MOLECULES_PER_REPORT === 0)
      yield { phase: 'Computing descriptors', step, steps: molecules.length };
    described.push(describe(molecule, atomCounts));
  }
  const columns = remember(context, 'columns', () => columnsOf(training.map((place) => described[place])));
  const X = designOf(described, columns);
  const scaling = scalingOf(problem, context);
  const penalties = penalty > 0 ? [penalty] : PENALTIES;
  const { weights, L, lambda, usual, loss, losses } = yield* learn(context, 'ridge', async function* () {
    yield { phase: 'Choosing the penalty', step: 0, steps: penalties.length };
    const { y } = toModelUnits(problem.values, scaling);
    const known = training.map((place) => y[place]);
    return await choosePenalty(context.backend, take(X, tensor(training)), known, penalties, isTwoClass);
  });

  const { outputs, leverage } = await evaluate(
    context.backend,
    {
      outputs: matmul(X, column(weights)),
      leverage: leverages(tensor(L, [weights.length, weights.length]), X),
    },
    { precise: true },
  );
  // A new value varies as σ² (1 + h). The leave-one-out error already holds the usual h.
  const variances = leverage.map((h) => (loss * (1 + h)) / (1 + usual));
  const model: PropertyModel = {
    predict: async (places) => {
      const [own, spread] = [outputs, variances].map((whole) =>
        Float64Array.from(places, (place) => whole[place]),
      );
      return estimatesFrom(problem, scaling, own, spread);
    },
    pictures: penalties.length > 1 ? [errorPicture(penalties, losses, isTwoClass)] : [],
  };
  const largest = [...bestFirst(weights.subarray(1).map(Math.abs)).subarray(0, WEIGHTS_SHOWN)];
  return {
    model,
    steps: penalties.length,
    values: {
      penalty: lambda,
      ...Object.fromEntries(largest.map((i) => [`weight of ${columns[i].name}`, weights[i + 1]])),
    },
  };
}
