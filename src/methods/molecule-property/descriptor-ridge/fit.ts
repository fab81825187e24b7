import { toModelUnits } from '../../../blocks/scaling';
import { momentsOf } from '../../../data/statistics';
import { column, compile, matmul, tensor, zeros } from '../../../engine';
import { take } from '../../../kernels';
import type { PropertyModel, PropertyProblem } from '../../../tasks/molecule-property/types';
import type { Picture } from '../../../tasks/pictures';
import { bestFirst } from '../../../tasks/ranking';
import type { FitContext, Fitting } from '../../method';
import { estimatesFrom, lossOf, scalingOf } from '../estimates';
import type { RidgeSettings } from '.';
import { describe, designOf } from './descriptors';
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

export async function* fit(
  problem: PropertyProblem,
  { penalty, atomCounts }: RidgeSettings,
  { backend }: FitContext,
): Fitting<PropertyModel> {
  const { molecules, training, isTwoClass } = problem;
  const described = [];
  for (const [step, molecule] of molecules.entries()) {
    if (step % MOLECULES_PER_REPORT === 0)
      yield { phase: 'Computing descriptors', step, steps: molecules.length };
    described.push(describe(molecule, atomCounts));
  }
  const { names, values } = designOf(described, training);
  const X = tensor(values, [molecules.length, names.length + 1]);
  const all = toModelUnits(problem.values, scalingOf(problem)).y;
  const y = training.map((place) => all[place]);
  using program = await compile(
    backend,
    zeros([]),
    (state) => {
      const { weights, L, leftOut } = ridgeFit(take(X, tensor(training)), column(y), state, isTwoClass);
      return { state, output: { weights, leftOut, outputs: matmul(X, weights), leverage: leverages(L, X) } };
    },
    { precise: true },
  );

  const penalties = penalty > 0 ? [penalty] : PENALTIES;
  const fits = [];
  for (const lambda of penalties) {
    program.write((state) => state, [lambda]);
    await program.run();
    const output = await program.output();
    fits.push({
      ...output,
      lambda,
      loss: momentsOf(y.map((truth, i) => lossOf(isTwoClass, output.leftOut[i], truth))).mean,
    });
  }
  const { weights, outputs, leverage, lambda, loss } = fits.reduce((best, next) =>
    next.loss < best.loss ? next : best,
  );
  // A new value varies as σ² (1 + h). The leave-one-out error already holds the usual h.
  const usual = momentsOf(training.map((place) => leverage[place])).mean;
  const variances = leverage.map((h) => (loss * (1 + h)) / (1 + usual));
  const model: PropertyModel = {
    predict: async (places) => {
      const [own, spread] = [outputs, variances].map((whole) =>
        Float64Array.from(places, (place) => whole[place]),
      );
      return estimatesFrom(problem, own, spread);
    },
    pictures:
      fits.length > 1
        ? [
            errorPicture(
              penalties,
              fits.map((one) => one.loss),
              isTwoClass,
            ),
          ]
        : [],
  };
  const largest = [...bestFirst(weights.subarray(1).map(Math.abs)).subarray(0, WEIGHTS_SHOWN)];
  return {
    model,
    steps: penalties.length,
    values: {
      penalty: lambda,
      ...Object.fromEntries(largest.map((i) => [`weight of ${names[i]}`, weights[i + 1]])),
    },
  };
}
