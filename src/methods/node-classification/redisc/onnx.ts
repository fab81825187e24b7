import { project } from '../../../blocks/graph-networks/layers';
import { graphOnnx } from '../../../blocks/graph-networks/onnx';
import { constantsLike, full, tensor, type OnnxNetwork, type Values } from '../../../engine';
import { oneHot } from '../../../tasks/node-classification/labels';
import type { ClassProblem } from '../../../tasks/node-classification/types';
import { denoise, type Denoiser } from './denoiser';
import type { Setup } from './programs';

export function unmaskingOnnx(
  { graph, features, classes, known }: ClassProblem,
  { settings, start, graph: neighbourhoods }: Setup,
  parameters: Values<Denoiser>,
): OnnxNetwork {
  const denoiser = constantsLike(start, parameters);
  return graphOnnx({
    description: 'The denoiser, which guesses the masked labels from the visible ones.',
    features,
    scaling: 'none',
    inputs: {
      visible: {
        example: tensor(oneHot(known, classes.length), [graph.size, classes.length]),
        meaning: 'A one-hot row for a node whose label is visible, and zeros for a masked one.',
      },
      t: { example: full([], settings.steps), meaning: `The time, from ${settings.steps} down to 1.` },
    },
    outputs: { logits: 'For each node, of each class.' },
    metadata: { classes },
    forward: (x, { visible, t }) => ({
      logits: denoise(settings, denoiser, neighbourhoods, {
        projected: project(x, denoiser.layers[0].weights),
        visible,
        t,
      }),
    }),
  });
}
