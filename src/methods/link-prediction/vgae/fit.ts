import { sparseProductProbe } from '../../../blocks/graph-operators';
import type { Probe } from '../../../engine';
import type { LinkModel, LinkProblem } from '../../../tasks/link-prediction/types';
import type { FitContext, Fitting } from '../../method';
import type { AutoencoderSettings } from '../autoencoder-settings';
import { assertAutoencoderFits, trainAutoencoder } from '../autoencoding';

export function check(problem: LinkProblem, settings: AutoencoderSettings): void {
  assertAutoencoderFits('vgae', problem, settings);
}

export { lacksFeatures as isTransductive } from '../../limits';

export function probe({ graph }: LinkProblem, { width }: AutoencoderSettings): Probe {
  return sparseProductProbe(graph, width);
}

export async function* fit(
  problem: LinkProblem,
  settings: AutoencoderSettings,
  context: FitContext,
): Fitting<LinkModel> {
  const { model, steps, loss, network } = yield* trainAutoencoder(problem, problem.graph, settings, context, {
    name: 'encoder',
    phase: 'Training',
  });
  return { model, steps, values: { loss }, network };
}
