// y ~ p(η) with η = C x + D, entry by entry. Rows are particles.
import { logGammaOf, logNormal } from '../../../blocks/distributions';
import { logGamma } from '../../../data/statistics';
import {
  add,
  addAll,
  div,
  exp,
  log,
  log1p,
  minimum,
  mul,
  neg,
  sigmoid,
  softplus,
  square,
  sub,
  type Tensor,
} from '../../../engine';
import type { Moments } from '../../streams/learner';
import type { SvmcSettings } from '.';

const LARGEST_LOG_RATE = 25;

export interface Emission {
  logDensity: (y: Tensor, eta: Tensor) => Tensor;
  momentsAt: (eta: Tensor) => Moments;
  /** The squared slope of the mean in η. */
  gainAt: (eta: Tensor) => Tensor | number;
}

/** `variance` is that of the Gaussian, or the squared scale of the Student-t. */
export function emissionOf(
  { likelihood, degrees }: Pick<SvmcSettings, 'likelihood' | 'degrees'>,
  variance: Tensor,
): Emission {
  const rate = (eta: Tensor): Tensor => exp(minimum(eta, LARGEST_LOG_RATE));
  const spread = (eta: Tensor): Tensor => mul(sigmoid(eta), sigmoid(neg(eta)));
  const distance = (y: Tensor, eta: Tensor): Tensor => div(square(sub(y, eta)), variance);
  const constant = logGamma((degrees + 1) / 2) - logGamma(degrees / 2) - Math.log(degrees * Math.PI) / 2;
  const kinds: Record<typeof likelihood, Emission> = {
    gaussian: {
      logDensity: (y, eta) => logNormal(square(sub(y, eta)), variance),
      momentsAt: (eta) => ({ mean: eta, variance }),
      gainAt: () => 1,
    },
    'student-t': {
      logDensity: (y, eta) =>
        addAll(
          constant,
          mul(log(variance), -0.5),
          mul(log1p(div(distance(y, eta), degrees)), -(degrees + 1) / 2),
        ),
      // Up to 2 degrees there is no variance, so that of 3 stands in.
      momentsAt: (eta) => ({ mean: eta, variance: mul(variance, degrees > 2 ? degrees / (degrees - 2) : 3) }),
      gainAt: () => 1,
    },
    poisson: {
      logDensity: (y, eta) => sub(sub(mul(y, log(rate(eta))), rate(eta)), logGammaOf(add(y, 1))),
      momentsAt: (eta) => ({ mean: rate(eta), variance: rate(eta) }),
      gainAt: (eta) => square(rate(eta)),
    },
    bernoulli: {
      logDensity: (y, eta) => sub(mul(y, eta), softplus(eta)),
      momentsAt: (eta) => ({ mean: sigmoid(eta), variance: spread(eta) }),
      gainAt: (eta) => square(spread(eta)),
    },
  };
  return kinds[likelihood];
}

export function refusalFor({
  likelihood,
}: SvmcSettings): ((value: number) => string | undefined) | undefined {
  if (likelihood === 'poisson')
    return (value) =>
      Number.isInteger(value) && value >= 0
        ? undefined
        : `${value} is not a count, as likelihood=poisson needs`;
  if (likelihood === 'bernoulli')
    return (value) =>
      value === 0 || value === 1 ? undefined : `${value} is not 0 or 1, as likelihood=bernoulli needs`;
  return undefined;
}
