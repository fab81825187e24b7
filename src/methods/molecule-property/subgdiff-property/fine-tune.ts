// Fitting the encoder and its head to the known values. Some are set aside, to choose the step and to measure the error.
import {
  batchValues,
  emptyBatch,
  endToEnd,
  inBatches,
  roomFor,
  roomOf,
  type Room,
} from '../../../blocks/molecules/batch';
import { toModelUnits } from '../../../blocks/scaling';
import type { Shaped } from '../../../data/molecules/molecule';
import { momentsOf } from '../../../data/statistics';
import { compile, HostRandom, zeros, type Backend, type Values } from '../../../engine';
import type { PropertyModel, PropertyProblem } from '../../../tasks/molecule-property/types';
import { carry } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { compileDescent, endlessBatches } from '../../molecules/descent';
import { positionValues } from '../../molecules/diffusion';
import { watchTraining } from '../../training';
import { estimatesFrom, lossOf, scalingOf } from '../estimates';
import type { PropertySettings } from '.';
import { fineTuningLoss, predictions, type Labelled, type Predictor, type Shapes } from './head';

const VALIDATION = { share: 1 / 9, most: 500, checks: 24, longestGap: 200 };
const STEPS_PER_PAUSE = 50;
const LONGEST_GRADIENT = 5;

const blankShapes = (room: Room): Shapes => ({ batch: emptyBatch(room), positions: zeros([room.atoms, 3]) });

function shapeValues(molecules: readonly Shaped[], room: Room): Values<Shapes> {
  return { batch: batchValues(molecules, room), positions: positionValues(molecules, room) };
}

type Forward = Disposable & { outputsOf: (parameters: Values<Predictor>) => Promise<Float64Array> };

async function compileForward(
  backend: Backend,
  like: Predictor,
  molecules: readonly Shaped[],
  count: number,
  usualAtoms: number,
): Promise<Forward> {
  const { room, batches } = inBatches(molecules, count);
  const program = await compile(backend, { predictor: like, shapes: blankShapes(room) }, (state) => ({
    state,
    output: predictions(state.predictor, state.shapes, usualAtoms),
  }));
  return {
    async outputsOf(parameters) {
      const outputs = new Float64Array(molecules.length);
      program.assign(({ predictor }) => predictor, parameters);
      for (const places of batches) {
        program.assign(
          ({ shapes }) => shapes,
          shapeValues(
            places.map((place) => molecules[place]),
            room,
          ),
        );
        await program.run();
        outputs.set((await program.output()).subarray(0, places.length), places[0]);
      }
      return outputs;
    },
    [Symbol.dispose]: () => program[Symbol.dispose](),
  };
}

/** What a saved model holds. */
export interface Tuned {
  parameters: Values<Predictor>;
  usualAtoms: number;
  /** The mean loss on so many molecules that were set aside. */
  error: number;
  validated: number;
}

/** `like` has the shapes of the parameters. */
export function propertyModel(
  problem: PropertyProblem,
  shapes: readonly Shaped[],
  like: Predictor,
  { parameters, usualAtoms, error, validated }: Tuned,
  { batch }: PropertySettings,
  context: FitContext,
): PropertyModel {
  const scaling = scalingOf(problem, context);
  // The variance of a Student t with as many degrees of freedom as there were errors to go by.
  const variance = (error * validated) / Math.max(validated - 2, 0.5);
  return {
    async predict(places) {
      using forward = await compileForward(
        context.backend,
        like,
        places.map((place) => shapes[place]),
        batch,
        usualAtoms,
      );
      const outputs = await forward.outputsOf(parameters);
      return estimatesFrom(
        problem,
        scaling,
        outputs,
        outputs.map(() => variance),
      );
    },
  };
}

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
