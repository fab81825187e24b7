// F ← α S F + (1 − α) Y, with S = D^-½ A D^-½, from F = Y.
import { graphOperators, sparseProductProbe } from '../../../blocks/graph-operators';
import { add, compile, iterate, mul, zeros, type Probe } from '../../../engine';
import { sparseProduct } from '../../../kernels';
import { oneHot } from '../../../tasks/node-classification/labels';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import type { FitContext, Fitting } from '../../method';
import type { SpreadingSettings } from '.';

/** F is no probability. Its rows are scaled to sum to 1 and mixed with this share of an even guess, so that no class is impossible. */
const DOUBT = 0.02;

export function probe({ graph, classes }: ClassProblem): Probe {
  return sparseProductProbe(graph, classes.length);
}

export async function* fit(
  { graph, classes: { length: classes } }: ClassProblem,
  { spread, steps }: SpreadingSettings,
  { backend, keep }: FitContext,
): Fitting<ClassModel> {
  yield { phase: 'Spreading the labels', step: 0, steps };
  const { normalised } = graphOperators(graph, 'relative');
  const program = keep(
    await compile(
      backend,
      zeros([graph.size, classes]),
      (y) => ({
        state: y,
        output: iterate(steps, (f) => add(mul(sparseProduct(normalised, f), spread), mul(y, 1 - spread)), y),
      }),
      { precise: true },
    ),
  );
  const predict: ClassModel['predict'] = async (known) => {
    program.write((y) => y, oneHot(known, classes));
    await program.run();
    const probabilities = await program.output();
    for (let node = 0; node < graph.size; node++) {
      const row = probabilities.subarray(node * classes, (node + 1) * classes);
      const total = row.reduce((a, b) => a + b);
      row.set(
        row.map((score) => (total > 0 ? ((1 - DOUBT) * score) / total + DOUBT / classes : 1 / classes)),
      );
    }
    return { probabilities };
  };
  return { model: { predict, takesPins: true }, steps, values: {} };
}
