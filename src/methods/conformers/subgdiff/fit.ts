import { newDenoiser } from '../../../blocks/molecules/network';
import { constantsLike, HostRandom } from '../../../engine';
import type { Conformers } from '../../../tasks/conformers/types';
import { mapYields } from '../../map-yields';
import { learn } from '../../memory';
import type { Implementation } from '../../method';
import { checkHold, checkSize, compileDiffusion, trainDiffusion } from '../../molecules/diffusion';
import type { GeoDiffSettings, SubGDiffSettings } from '.';
import { conformerModel, type ModelSettings } from './model';
import { denoiserOnnx } from './onnx';

function implementation<S>(
  id: string,
  complete: (settings: S) => ModelSettings,
): Implementation<Conformers, S> {
  return {
    check({ training }, settings, isTrained) {
      checkHold(id, complete(settings));
      if (!isTrained) checkSize(id, training, complete(settings));
    },
    probe:
      ({ training }, settings) =>
      (backend) =>
        compileDiffusion(backend, training, complete(settings), 0),
    async *fit({ training }, given, context) {
      const settings = complete(given);
      const { parameters, steps } = yield* learn(context, 'denoiser', async function* () {
        const trained = yield* mapYields(
          trainDiffusion(training, settings, context, { phase: 'Training', total: settings.steps }),
          ({ model, ...progress }) => ({
            ...progress,
            model: model && conformerModel(model, settings, context),
          }),
        );
        return { parameters: trained.parameters, steps: trained.steps };
      });
      const network = constantsLike(newDenoiser(settings, new HostRandom(0)), parameters);
      return {
        model: conformerModel(network, settings, context),
        steps,
        values: {},
        network: () => denoiserOnnx(network, settings, training),
      };
    },
  };
}

export const withMasks = implementation('subgdiff', (settings: SubGDiffSettings) => ({
  ...settings,
  masking: 'expectation',
}));

export const withoutMasks = implementation('geodiff', (settings: GeoDiffSettings) => ({
  ...settings,
  masking: 'none',
  hold: 1,
  maskWeight: 0,
  maskRule: 'likeliest',
}));
