import { denoise, type Denoiser } from '../../../blocks/molecules/network';
import { moleculeOnnx } from '../../../blocks/molecules/onnx';
import type { Shaped } from '../../../data/molecules/molecule';
import { sigmoid, type OnnxNetwork } from '../../../engine';
import type { ModelSettings } from './model';

export function denoiserOnnx(
  network: Denoiser,
  { masking }: ModelSettings,
  molecules: readonly Shaped[],
): OnnxNetwork {
  return moleculeOnnx({
    description: 'The denoiser, which points each atom of one molecule away from its noise.',
    molecules,
    outputs: {
      localScore: 'For each atom, from the near pairs.',
      globalScore: 'For each atom, from the far pairs.',
      selected: 'The probability that the atom is in the noised fragment.',
    },
    forward(batch, positions) {
      const { localScore, globalScore, logit } = denoise(network, batch, positions);
      return { localScore, globalScore, ...(masking !== 'none' && { selected: sigmoid(logit) }) };
    },
  });
}
