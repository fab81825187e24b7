import { sparseProductProbe } from '../../../blocks/graph-operators';
import type { Probe } from '../../../engine';
import type { LinkModel, LinkProblem } from '../../../tasks/link-prediction/types';
import type { FitContext, Fitting } from '../../method';
import type { AutoencoderSettings } from '../autoencoder-settings';
import { assertAutoencoderFits, trainAutoencoder } from '../autoencoding';

export function check(problem: LinkProblem, settings: AutoencoderSettings): void {
  assertAutoencoderFits('vgae', problem, settings);
}

export function probe({ graph }: LinkProblem, { width }: AutoencoderSettings): Probe {
  return sparseProductProbe(graph, width);
}

export async function* fit(
  problem: LinkProblem,
  settings: AutoencoderSettings,
  context: FitContext,
): Fitting<LinkModel> {
  const { model, steps, loss } = yield* trainAutoencoder(problem, problem.graph, settings, context, {
    phase: 'Training',
  });
  return { model, steps, values: { loss } };
}
