import { graphOnnx } from '../../blocks/graph-networks/onnx';
import type { OnnxNetwork, Tensor } from '../../engine';
import type { LinkProblem } from '../../tasks/link-prediction/types';

export function encoderOnnx(
  { features }: LinkProblem,
  posterior: (x: Tensor) => { mean: Tensor; sd: Tensor },
): OnnxNetwork {
  return graphOnnx({
    description:
      'The encoder. The chance of a link is the logistic function of the inner product of its ends’ means.',
    features,
    scaling: 'none',
    inputs: {},
    outputs: { mean: 'Of each node’s embedding.', sd: 'Its standard deviations.' },
    forward: posterior,
  });
}
