// Runs the encoder and its head over any molecules, a batch at a time.
import { batchValues, emptyBatch, inBatches, type Room } from '../../../blocks/molecules/batch';
import type { Shaped } from '../../../data/molecules/molecule';
import { compile, zeros, type Backend, type Values } from '../../../engine';
import type { PropertyModel, PropertyProblem } from '../../../tasks/molecule-property/types';
import type { FitContext } from '../../method';
import { positionValues } from '../../molecules/diffusion';
import { estimatesFrom, scalingOf } from '../estimates';
import type { PropertySettings } from '.';
import { predictions, type Predictor, type Shapes } from './head';

export const blankShapes = (room: Room): Shapes => ({
  batch: emptyBatch(room),
  positions: zeros([room.atoms, 3]),
});

export function shapeValues(molecules: readonly Shaped[], room: Room): Values<Shapes> {
  return { batch: batchValues(molecules, room), positions: positionValues(molecules, room) };
}

type Forward = Disposable & { outputsOf: (parameters: Values<Predictor>) => Promise<Float64Array> };

export async function compileForward(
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
