import { newEncoder, type Encoder } from '../../../blocks/molecules/network';
import { counted } from '../../../data/errors';
import { withShape } from '../../../data/molecules/force-field/embed';
import type { Molecule, Shaped } from '../../../data/molecules/molecule';
import { HostRandom, type Probe } from '../../../engine';
import type { PropertyModel, PropertyProblem } from '../../../tasks/molecule-property/types';
import { FORCE_FIELD_SHAPES } from '../../../tasks/molecules/shapes';
import { mapYields } from '../../map-yields';
import { learn } from '../../memory';
import type { FitContext, Fitting, Progress } from '../../method';
import {
  checkHold,
  checkSize,
  compileDiffusion,
  trainDiffusion,
  type Diffusion,
} from '../../molecules/diffusion';
import { scalingOf } from '../estimates';
import type { PropertySettings } from '.';
import { fineTune } from './fine-tune';
import { withHead, type Predictor } from './head';
import { propertyModel } from './model';
import { propertyOnnx } from './onnx';

const ID = 'subgdiff-property';
const SHAPES_PER_REPORT = 20;

function diffusionOf(settings: PropertySettings): Diffusion {
  return {
    ...settings,
    steps: settings.pretraining,
    masking: settings.start === 'subgdiff' ? settings.pastMasks : 'none',
  };
}

export function check({ molecules, pretraining }: PropertyProblem, settings: PropertySettings): void {
  checkHold(ID, diffusionOf(settings));
  for (const some of [molecules, pretraining]) checkSize(ID, some, settings, ', or use descriptor-ridge');
}

/** The cost of a step does not depend on where the atoms are. */
export function probe({ molecules }: PropertyProblem, settings: PropertySettings): Probe {
  return (backend) => {
    const inLine = molecules.map((molecule) => ({
      ...molecule,
      positions: new Float64Array(3 * molecule.atoms.length).map((_, i) => i),
    }));
    return compileDiffusion(backend, inLine, diffusionOf(settings), 0);
  };
}

async function* shapesOf(
  molecules: readonly Molecule[],
  { warn }: FitContext,
): AsyncGenerator<Progress<never>, Shaped[], void> {
  const missing = molecules.filter(({ positions }) => !positions).length;
  if (missing > 0) warn(`The 3-D shapes of ${counted(missing, 'molecule')} ${FORCE_FIELD_SHAPES}.`);
  const shapes: Shaped[] = [];
  for (const [step, molecule] of molecules.entries()) {
    if (missing > 0 && step % SHAPES_PER_REPORT === 0)
      yield { phase: 'Making shapes', step, steps: molecules.length };
    shapes.push(await withShape(molecule));
  }
  return shapes;
}

/** Without a file to pretrain on, the shapes of the training molecules serve. */
async function* pretrained(
  problem: PropertyProblem,
  shapes: readonly Shaped[],
  settings: PropertySettings,
  context: FitContext,
): AsyncGenerator<Progress<never>, { encoder: Encoder; steps: number }, void> {
  if (settings.start === 'random')
    return { encoder: newEncoder(settings, new HostRandom(context.seed, 'weights')), steps: 0 };
  const molecules =
    problem.pretraining.length > 0
      ? yield* shapesOf(problem.pretraining, context)
      : problem.training.map((place) => shapes[place]);
  const stage = { phase: 'Pretraining', total: settings.pretraining + settings.steps };
  const { network, steps } = yield* mapYields(
    trainDiffusion(molecules, diffusionOf(settings), context, stage),
    (progress) => ({
      ...progress,
      model: undefined,
    }),
  );
  return { encoder: network.encoder, steps };
}

export async function* fit(
  problem: PropertyProblem,
  settings: PropertySettings,
  context: FitContext,
): Fitting<PropertyModel> {
  const shapes = yield* shapesOf(problem.molecules, context);
  const headed = (encoder: Encoder): Predictor => withHead(encoder, new HostRandom(context.seed, 'head'));
  const tuned = yield* learn(context, 'predictor', async function* () {
    const { encoder, steps } = yield* pretrained(problem, shapes, settings, context);
    return yield* fineTune(problem, shapes, { start: headed(encoder), before: steps }, settings, context);
  });
  const like = headed(newEncoder(settings, new HostRandom(0)));
  const model = propertyModel(problem, shapes, like, tuned, settings, context);
  return {
    model,
    steps: tuned.steps,
    values: { validationLoss: tuned.error },
    network: () => propertyOnnx(like, tuned, { ...problem, ...scalingOf(problem, context) }, shapes),
  };
}
