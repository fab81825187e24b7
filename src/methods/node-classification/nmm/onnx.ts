import { graphOnnx } from '../../../blocks/graph-networks/onnx';
import {
  constantsLike,
  div,
  stack,
  sum,
  tensor,
  transpose,
  type OnnxNetwork,
  type Values,
} from '../../../engine';
import { sparseProduct } from '../../../kernels';
import type { ClassProblem } from '../../../tasks/node-classification/types';
import type { NmmSettings } from '.';
import { networkFamily, type Networks } from './networks';

export function mixtureOnnx(
  problem: ClassProblem,
  settings: NmmSettings,
  parameters: Values<Networks>,
): OnnxNetwork {
  const { pattern, start, mixture } = networkFamily(problem, settings, 0);
  return graphOnnx({
    description: 'The two networks that give the neighbour mixture, before any label is seen.',
    features: problem.features,
    scaling: settings.scaleRows ? 'rows' : 'none',
    inputs: {},
    outputs: {
      alpha: 'Each node’s Dirichlet parameters.',
      pairs: 'The numbers of a node, and of itself or a neighbour.',
      borrowing: 'For each pair, the chance that the first borrows its label from the second.',
      prior: 'For each node, the probability of each class that these imply.',
    },
    metadata: { classes: problem.classes },
    forward(x) {
      const { alpha, borrowing } = mixture(constantsLike(start, parameters), undefined, x);
      return {
        alpha,
        pairs: transpose(stack([tensor(pattern.row), tensor(pattern.column)])),
        borrowing,
        prior: sparseProduct({ pattern, values: borrowing }, div(alpha, sum(alpha, 1, { keepAxis: true }))),
      };
    },
  });
}
