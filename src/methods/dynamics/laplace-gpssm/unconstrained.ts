// Adam moves each variance and length scale through a softplus, as the paper's library does. Through an exponential,
// the kernel's variance races up, and its length scale down, while q(v) is still too narrow to move.
import { add, exp, expm1, log, mul, neg, softplus, type Tensor } from '../../../engine';
import type { Hyperparameters } from './model';

export type Unconstrained = Record<
  'inducing' | 'lengths' | 'kernelVariance' | 'processVariance' | 'noiseVariance' | 'offset',
  Tensor
>;

export const inverseSoftplus = (x: Tensor): Tensor => add(x, log(neg(expm1(neg(x)))));
const freeVariance = (logSd: Tensor): Tensor => inverseSoftplus(exp(mul(logSd, 2)));
const logSdOf = (free: Tensor): Tensor => mul(log(softplus(free)), 0.5);

export function unconstrained({ gp, logProcessSd, logNoiseSd, offset }: Hyperparameters): Unconstrained {
  return {
    inducing: gp.inducing,
    lengths: inverseSoftplus(exp(gp.logLengths)),
    kernelVariance: freeVariance(gp.logSd),
    processVariance: freeVariance(logProcessSd),
    noiseVariance: freeVariance(logNoiseSd),
    offset,
  };
}

export function constrained(free: Unconstrained): Hyperparameters {
  return {
    gp: {
      inducing: free.inducing,
      logLengths: log(softplus(free.lengths)),
      logSd: logSdOf(free.kernelVariance),
    },
    logProcessSd: logSdOf(free.processVariance),
    logNoiseSd: logSdOf(free.noiseVariance),
    offset: free.offset,
  };
}
