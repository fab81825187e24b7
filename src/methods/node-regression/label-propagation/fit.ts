// Every hidden node takes the weighted mean of its neighbours: (L x)_i = 0 there, and x = y elsewhere.
import { NOT_CONVERGED } from '../../../blocks/gaussian-field';
import { graphOperators, isLargeGraph, sparseProductProbe } from '../../../blocks/graph-operators';
import { standardScaling, toModelUnits, toUserUnits } from '../../../blocks/scaling';
import { reachesKnown } from '../../../data/graph';
import { momentsOf } from '../../../data/statistics';
import { add, column, HostRandom, mul, neg, zeros, type Probe } from '../../../engine';
import { ConjugateGradients, SolverOnCall } from '../../../kernels';
import type { NodeModel, NodeProblem } from '../../../tasks/node-regression/types';
import { learn } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import type { PropagationSettings } from '.';

export function probe({ graph }: NodeProblem): Probe {
  return sparseProductProbe(graph, 1);
}

export async function* fit(
  { graph, known }: NodeProblem,
  settings: PropagationSettings,
  context: FitContext,
): Fitting<NodeModel> {
  const { backend, seed, keep } = context;
  const { laplacian, degrees } = graphOperators(graph, settings.weighted ? 'relative' : 'none');
  const blank = zeros([graph.size, 1]);
  const solver = keep(
    new SolverOnCall(
      { y: blank, free: blank },
      (inputs) =>
        ConjugateGradients.compile(
          backend,
          inputs,
          [graph.size, 1],
          ({ y, free }) => ({
            apply: (x) => mul(free, laplacian(x)),
            residual: (x) => neg(mul(free, laplacian(add(x, y)))),
            diagonal: column(degrees),
          }),
          { precise: true },
        ),
      isLargeGraph(graph),
    ),
  );

  /** A node with no path to a known value is not solved for, and so stays at their mean. */
  const propagate = async (
    values: Float64Array,
  ): Promise<{ mean: Float64Array; reaches: Float64Array; converged: boolean }> => {
    const scaling = standardScaling(values);
    const { y, mask } = toModelUnits(values, scaling);
    const reaches = reachesKnown(graph, values);
    solver.set((inputs) => inputs.y, y);
    solver.set(
      (inputs) => inputs.free,
      reaches.map((reach, node) => reach - mask[node]),
    );
    const { x, converged } = await solver.use((compiled) => compiled.solve({ tolerance: 1e-7 }));
    return {
      mean: toUserUnits(x, scaling).map((value, node) => (mask[node] ? values[node] : value)),
      reaches,
      converged,
    };
  };

  // The method has no uncertainty of its own, so one error bar is measured on the known values.
  const nodes = new HostRandom(seed, 'folds').shuffled(
    [...known.keys()].filter((node) => !Number.isNaN(known[node])),
  );
  const steps = Math.min(settings.folds, nodes.length);
  const errorSd = yield* learn(context, 'errorSd', async function* () {
    const squaredErrors: number[] = [];
    for (let step = 0; step < steps; step++) {
      yield { phase: 'Cross-validating the error bar', step, steps };
      const fold = nodes.filter((_, i) => i % steps === step);
      const rest = known.slice();
      for (const node of fold) rest[node] = NaN;
      const { mean } = await propagate(rest);
      for (const node of fold) squaredErrors.push((mean[node] - known[node]) ** 2);
    }
    return Math.sqrt(momentsOf(squaredErrors).mean);
  });

  const predict: NodeModel['predict'] = async (values) => {
    const { mean, reaches, converged } = await propagate(values);
    const spread = momentsOf(values).sd;
    return {
      mean,
      sd: reaches.map((reach) => (reach ? errorSd : spread)),
      warnings: converged ? [] : [NOT_CONVERGED],
    };
  };
  return { model: { predict }, steps, values: { errorSd } };
}
