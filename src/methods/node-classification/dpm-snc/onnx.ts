import { graphOnnx } from '../../../blocks/graph-networks/onnx';
import { constantsLike, full, mul, normal, randomKey, reshape, type OnnxNetwork } from '../../../engine';
import { denoiserOf } from './denoiser';
import type { Study } from './em';
import type { Weights } from './sampler';

export function denoiserOnnx(
  { problem: { features, classes }, setup, start }: Pick<Study, 'problem' | 'setup' | 'start'>,
  weights: Weights,
): OnnxNetwork {
  const { size, settings, schedule, isBlank } = setup;
  const shape = [size, classes.length];
  return graphOnnx({
    description: 'The denoiser, which sees the noise in noisy one-hot labels.',
    features,
    scaling: 'none',
    inputs: {
      noisy: { example: normal(randomKey(0), shape), meaning: 'The labels at the time t.' },
      t: {
        example: full([], settings.diffusionSteps),
        meaning: `The time, from ${settings.diffusionSteps} down to 1.`,
      },
    },
    outputs: { epsilon: 'The standard normal noise that it sees in them.' },
    metadata: { classes, signal: [...schedule.signal] },
    forward(x, { noisy, t }) {
      const denoise = denoiserOf(setup, constantsLike(start, weights), undefined, isBlank ? mul(x, 0) : x);
      return { epsilon: reshape(denoise(reshape(noisy, shape.toSpliced(1, 0, 1)), reshape(t, [1])), shape) };
    },
  });
}
