import { full, HostRandom, tensor, zeros, type Tensor } from '../../../engine';
import type { StreamShape } from '../../streams/learner';
import type { RfSettings } from '.';
import type { Regression } from './regression';

/** Every array has the members along its first axis, so that a member is copied by picking from each. */
export type Members = {
  /** The root's transition, an arrow into each further layer, and the observation. */
  arrows: Regression[];
  /** The root's states, [members, particles, states], with equal weights. */
  particles: Tensor;
  /** For each layer, its latest estimates: [members, states, window]. */
  paths: Tensor[];
  /** [members]: the first member that this one descends from. */
  founder: Tensor;
  /** [members]: the mean over inputs of the root's log₁₀ length scale. */
  logLength: Tensor;
};

export type State = {
  members: Members;
  logWeights: Tensor;
  /** ν, the same in every regression. */
  degrees: Tensor;
  /** The last layer's noise-free readings under the best member, [particles, targets], for the views. */
  cloud: Tensor;
};

export const widthsOf = ({ layers }: RfSettings): number[] => layers.split(',').map(Number);

const LOG_LENGTHS: Record<RfSettings['lengthScales'], (random: HostRandom) => number> = {
  code: (random) => random.uniform(-2, 2),
  paper: (random) => Math.LN10 * Math.floor(random.uniform(-4, 5)),
};

export function startingState({ scalings, controls, seed }: StreamShape, settings: RfSettings): State {
  const { members: count, particles, features } = settings;
  const random = new HostRandom(seed, 'frequencies');
  const widths = widthsOf(settings);
  const [owners, size] = [settings.form === 'shared' ? 1 : particles, 2 * features];
  const inputs = [widths[0] + controls, ...widths];
  const logLengths = inputs.map((width) =>
    Array.from({ length: count * width }, () => LOG_LENGTHS[settings.lengthScales](random)),
  );
  const identities = Float64Array.from({ length: count * owners * size * size }, (_, i) =>
    Number((i % (size * size)) % (size + 1) === 0),
  );
  const arrows = [...widths, scalings.length].map((outputs, l) => ({
    frequencies: tensor(
      logLengths[l].flatMap((log) => Array.from({ length: features }, () => random.normal() / Math.exp(log))),
      [count, inputs[l], features],
    ),
    weights: zeros([count, owners, size, outputs]),
    P: tensor(identities, [count, owners, size, size]),
    b: full([count, owners, 1, outputs], settings.priorScale),
  }));
  const ofMembers = (value: (member: number) => number): Tensor =>
    tensor(Array.from({ length: count }, (_, member) => value(member)));
  return {
    members: {
      arrows,
      particles: zeros([count, particles, widths[0]]),
      paths: widths.map((width) => zeros([count, width, settings.fusionWindow])),
      founder: ofMembers((member) => member),
      logLength: ofMembers(
        (member) =>
          logLengths[0].slice(member * inputs[0], (member + 1) * inputs[0]).reduce((a, b) => a + b) /
          inputs[0] /
          Math.LN10,
      ),
    },
    logWeights: full([count], -Math.log(count)),
    degrees: full([], settings.priorDegrees),
    cloud: zeros([particles, scalings.length]),
  };
}
