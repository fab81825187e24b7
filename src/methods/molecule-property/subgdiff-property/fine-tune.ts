// Fitting the encoder and its head to the known values. Some are set aside, to choose the step and to measure the error.
import { endToEnd, roomFor, roomOf } from '../../../blocks/molecules/batch';
import { toModelUnits } from '../../../blocks/scaling';
import type { Shaped } from '../../../data/molecules/molecule';
import { momentsOf } from '../../../data/statistics';
import { HostRandom, zeros } from '../../../engine';
import type { PropertyModel, PropertyProblem } from '../../../tasks/molecule-property/types';
import { carry } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { compileDescent, endlessBatches } from '../../molecules/descent';
import { watchTraining } from '../../training';
import { lossOf, scalingOf } from '../estimates';
import type { PropertySettings } from '.';
import { fineTuningLoss, predictions, type Labelled, type Predictor } from './head';
import { blankShapes, compileForward, propertyModel, shapeValues, type Tuned } from './model';

const VALIDATION = { share: 1 / 9, most: 500, checks: 24, longestGap: 200 };
const STEPS_PER_PAUSE = 50;
const LONGEST_GRADIENT = 5;

/** `before` is the number of steps that pretraining took. */
export async function* fineTune(
  problem: PropertyProblem,
  shapes: readonly Shaped[],
  { start, before }: { start: Predictor; before: number },
  settings: PropertySettings,
  context: FitContext,
): AsyncGenerator<Progress<PropertyModel>, Tuned & { steps: number }, void> {
  const { backend, seed, warn, memory } = context;
  const { isTwoClass } = problem;
  const { y } = toModelUnits(problem.values, scalingOf(problem, context));
  const random = new HostRandom(seed, 'fine-tuning');
  const fitted = random.shuffled(problem.training);
  const validation = fitted.splice(0, Math.min(Math.ceil(VALIDATION.share * fitted.length), VALIDATION.most));
  const shapesAt = (places: readonly number[]): Shaped[] => places.map((place) => shapes[place]);
  const sizes = shapesAt(fitted).map(roomOf);
  const room = roomFor(sizes, settings.batch);
  const nextBatch = endlessBatches(sizes, room, random);
  const usualAtoms = momentsOf(sizes.map(({ atoms }) => atoms)).mean;
  const byMolecule = zeros([room.molecules + 1, 1]);

  using program = await compileDescent<Predictor, Labelled>(backend, {
    ...settings,
    seed,
    start,
    longestGradient: LONGEST_GRADIENT,
    blank: { ...blankShapes(room), y: byMolecule, isKnown: byMolecule },
    nextExample() {
      const places = nextBatch().map((i) => fitted[i]);
      return {
        ...shapeValues(shapesAt(places), room),
        y: endToEnd([places.map((place) => y[place])], byMolecule.size),
        isKnown: new Float64Array(byMolecule.size).fill(1, 0, places.length),
      };
    },
    skipExample: nextBatch,
    losses: (predictor, example) => ({
      loss: fineTuningLoss(predictions(predictor, example, usualAtoms), example, isTwoClass),
    }),
  });
  using check = await compileForward(backend, start, shapesAt(validation), settings.batch, usualAtoms);

  const loop = carry(context, { best: undefined as Tuned | undefined });
  let model: PropertyModel | undefined;
  const validated = {
    ...program,
    async output() {
      const output = await program.output();
      const outputs = await check.outputsOf(output.parameters);
      const errors = validation.map((place, i) => lossOf(isTwoClass, outputs[i], y[place]));
      return { ...output, error: Float64Array.of(errors.reduce((a, b) => a + b) / errors.length) };
    },
  };
  const { steps } = yield* watchTraining(validated, {
    phase: 'Fine-tuning',
    steps: settings.steps,
    stepsPerReport: Math.ceil(Math.min(settings.steps / VALIDATION.checks, VALIDATION.longestGap)),
    stepsPerPause: STEPS_PER_PAUSE,
    within: { before, total: before + settings.steps },
    cure: 'Lower the learning rate.',
    warn,
    memory,
    report({ losses, parameters, error: [error] }) {
      if (!loop.best || error < loop.best.error)
        [loop.best, model] = [{ parameters, usualAtoms, error, validated: validation.length }, undefined];
      model ??= propertyModel(problem, shapes, start, loop.best, settings, context);
      return { values: { trainingLoss: losses.loss[0], validationLoss: error }, model };
    },
  });
  return { ...(loop.best as Tuned), steps: before + steps };
}
