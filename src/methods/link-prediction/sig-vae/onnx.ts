import { graphOnnx } from '../../../blocks/graph-networks/onnx';
import { exp, onnxNetwork, reshape, type OnnxNetwork, type Tensor } from '../../../engine';
import type { LinkProblem } from '../../../tasks/link-prediction/types';
import { drawOnce, nodeCount, type Posterior } from './posterior';

export function drawOnnx({ features }: LinkProblem, posterior: Posterior): OnnxNetwork {
  const { inputs, settings, rates } = posterior;
  const shared = {
    description:
      'One draw of the encoder. The embedding that scores links is the mean over many, each with its own noise.',
    outputs: {
      mean: 'Of each node’s embedding, given the noise.',
      sd: 'Its standard deviations.',
      z: 'A draw of it.',
    },
    metadata: { rates: rates && [...rates] },
  };
  const draw = (x: Tensor, key: Tensor): Record<string, Tensor> => {
    const flat = (part: Tensor): Tensor => reshape(part, [nodeCount(posterior), settings.latent]);
    const { mean, logSd, z } = drawOnce({ ...posterior, inputs: { ...inputs, x } }, key);
    return { mean: flat(mean), sd: flat(exp(logSd)), z: flat(z) };
  };
  if ('pattern' in inputs.x)
    return graphOnnx({
      ...shared,
      features,
      scaling: 'none',
      inputs: {},
      forward: (x, _, key) => draw(x, key),
    });
  return onnxNetwork({
    ...shared,
    inputs: {
      features: { example: inputs.x, meaning: 'The first stage’s embeddings, as in the example inputs.' },
    },
    forward: (given, key) => draw(given.features, key),
  });
}
