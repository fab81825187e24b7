import { covarianceRoot } from '../../data/covariance';
import { counted, InputError, quote } from '../../data/errors';
import {
  numericGaussian,
  parameterScope,
  type GaussianSpec,
  type StateSpaceModel,
} from '../../data/model/model';

const MOST_BYTES = 2 ** 31;
const MATRICES_HELD = { state: 0, path: 0, 'flow matrices': 2, matrices: 8 };

/** For every filter but the three that only evaluate the model. */
export function assertHasEquations(id: string, { networks = {} }: StateSpaceModel): void {
  const network = networks.transition ?? networks.observation;
  if (network)
    throw new InputError(
      `${network.name}: ${id} needs the model’s equations and their gradient, which a network does not give. Use ukf, enkf or bootstrap.`,
    );
}

/** For methods that divide by the density of the process noise, or of the initial state too. */
export function assertHasDensity(id: string, model: StateSpaceModel, alsoInitial = false): void {
  const checks: [string, GaussianSpec][] = model.process.components.map((component) => [
    'process noise',
    component,
  ]);
  if (alsoInitial && !model.startsBefore) checks.push(['initial uncertainty', model.initial]);
  for (const [what, gaussian] of checks) {
    const { singularAt } = covarianceRoot(numericGaussian(gaussian, parameterScope(model)).cov);
    if (singularAt === undefined) continue;
    throw new InputError(
      `${model.file}: ${id} needs ${what} in every direction, and the state ${quote(model.states[singularAt])} has none of its own. Give it a little, or use ledh or bootstrap.`,
    );
  }
}

/** A rough count of what each particle holds: a few states, or for a local flow a path and several matrices. */
export function assertFitsMemory(
  id: string,
  { states, observation }: StateSpaceModel,
  particles: number,
  holds: keyof typeof MATRICES_HELD,
  flowSteps = 0,
): void {
  const side = Math.max(states.length, observation.length);
  const bytes =
    8 *
    particles *
    (8 * side + (holds === 'state' ? 0 : 3 * flowSteps * states.length) + MATRICES_HELD[holds] * side * side);
  if (bytes <= MOST_BYTES) return;
  const other = holds === 'state' ? 'ukf' : 'edh, which shares one flow';
  throw new InputError(
    `${id} would need about ${(bytes / 2 ** 30).toFixed(1)} GiB for ${counted(particles, 'particle')} of ${counted(states.length, 'state')}. Use fewer particles, or ${other}.`,
  );
}
