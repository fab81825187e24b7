// From a model's standardised outputs to predictions in the user's units.
import { NO_SCALING, standardScaling, toUserUnits, type Scaling } from '../../blocks/scaling';
import { logistic } from '../../data/statistics';
import type { Estimates, PropertyProblem } from '../../tasks/molecule-property/types';
import { remember, type Remembering } from '../memory';

/** No model is surer of a value than this share of the spread of the known ones. */
const LEAST_SD = 1e-3;

export function scalingOf({ values, isTwoClass }: PropertyProblem, context: Remembering): Scaling {
  return remember(context, 'scaling', () => (isTwoClass ? NO_SCALING : standardScaling(values)));
}

/** For two classes the outputs are log odds, and `variances` is not used. */
export function estimatesFrom(
  problem: PropertyProblem,
  scaling: Scaling,
  outputs: Float64Array,
  variances: Float64Array,
): Estimates {
  if (problem.isTwoClass) {
    const mean = outputs.map(logistic);
    return { mean, sd: mean.map((p) => Math.sqrt(p * (1 - p))) };
  }
  return {
    mean: toUserUnits(outputs, scaling),
    sd: variances.map((variance) => scaling.scale * Math.max(Math.sqrt(variance), LEAST_SD)),
  };
}

/** The squared error, or for two classes minus the log probability of the truth. */
export function lossOf(isTwoClass: boolean, output: number, truth: number): number {
  if (!isTwoClass) return (output - truth) ** 2;
  return Math.max(output, 0) + Math.log1p(Math.exp(-Math.abs(output))) - truth * output;
}
