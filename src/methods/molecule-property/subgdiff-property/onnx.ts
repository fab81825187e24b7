import { moleculeOnnx } from '../../../blocks/molecules/onnx';
import type { Scaling } from '../../../blocks/scaling';
import type { Shaped } from '../../../data/molecules/molecule';
import { add, constantsLike, mul, reshape, sigmoid, slice, type OnnxNetwork } from '../../../engine';
import { predictions, type Predictor } from './head';
import type { Tuned } from './model';

export function propertyOnnx(
  like: Predictor,
  { parameters, usualAtoms }: Tuned,
  { isTwoClass, centre, scale }: Scaling & { isTwoClass: boolean },
  molecules: readonly Shaped[],
): OnnxNetwork {
  return moleculeOnnx({
    description: 'Predicts the property of one molecule from its shape.',
    molecules,
    outputs: { mean: isTwoClass ? 'The probability of the second class.' : 'In your units.' },
    forward(batch, positions) {
      const output = reshape(
        slice(predictions(constantsLike(like, parameters), { batch, positions }, usualAtoms), 0, 1),
        [1],
      );
      return { mean: isTwoClass ? sigmoid(output) : add(mul(output, scale), centre) };
    },
  });
}
