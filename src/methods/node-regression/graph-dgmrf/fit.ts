import type { Probe } from '../../../engine';
import type { NodeModel, NodeProblem } from '../../../tasks/node-regression/types';
import { learn } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import type { DgmrfSettings } from '.';
import { modelMaker } from './model';
import { compileTraining, prepare } from './training';
import { train } from './windows';

export { check } from './limits';

export function probe(problem: NodeProblem, settings: DgmrfSettings): Probe {
  const flatSpectrum = { nodes: [0], weights: [problem.graph.size], coefficients: [] };
  return (backend) => compileTraining(backend, prepare(problem, settings), flatSpectrum, settings, 0);
}

export async function* fit(
  problem: NodeProblem,
  settings: DgmrfSettings,
  context: FitContext,
): Fitting<NodeModel> {
  const prepared = prepare(problem, settings, context);
  const { structure, scaling, warnings } = prepared;
  warnings.forEach(context.warn);
  const { posteriorSamples } = settings;
  const modelOf = modelMaker({ graph: problem.graph, structure, scaling, posteriorSamples }, context);
  const { prior, steps, values } = yield* learn(context, 'parameters', () =>
    train(prepared, settings, modelOf, context),
  );
  return { model: modelOf(prior), steps, values, metrics: { elbo: values.elbo } };
}
