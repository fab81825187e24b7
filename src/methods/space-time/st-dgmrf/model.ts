import type { FieldPosterior, GaussianField } from '../../../blocks/gaussian-field';
import type { Scaling } from '../../../blocks/scaling';
import { arraysOf, constantsLike, leavesOf, type Values } from '../../../engine';
import type { SpaceTimeModel, SpaceTimeProblem } from '../../../tasks/space-time/types';
import type { FitContext } from '../../method';
import { residualFields, transitionPictures } from './pictures';
import { compilePosterior, type PosteriorInputs } from './posterior';
import { dynamicsOf, spaceTimeOperator, type Prior } from './prior';
import { flipped, readingsOf, type Structure } from './structure';

interface Setup {
  problem: SpaceTimeProblem;
  structure: Structure;
  scalings: Scaling[];
  /** Gives the shapes. */
  like: Prior;
  posteriorSamples: number;
}

/** Makes models from learned values. They share one solver, which is compiled when first needed. */
export function modelMaker(
  { problem, structure, scalings, like, posteriorSamples }: Setup,
  { backend, seed, keep }: FitContext,
): (learned: Values<Prior>, sigma: number) => SpaceTimeModel {
  const sites = scalings.length;
  const spreadOf = (cells: Float64Array): Float64Array =>
    flipped(cells, sites).map((value, cell) => value * scalings[cell % sites].scale);
  const levelOf = (cells: Float64Array): Float64Array =>
    spreadOf(cells).map((value, cell) => value + scalings[cell % sites].centre);
  let field: GaussianField<PosteriorInputs<Prior>> | undefined;

  return (learned, sigma) => {
    async function solve(
      values: Float64Array,
      draws: number,
      isDraft: boolean,
      kept: number,
    ): Promise<FieldPosterior> {
      field ??= keep(
        await compilePosterior(backend, [sites, structure.steps], like, (prior) =>
          spaceTimeOperator(dynamicsOf(structure, prior)),
        ),
      );
      const { y, mask } = readingsOf(values, scalings);
      for (const [i, leaf] of arraysOf(learned).entries())
        field.set([({ prior }) => leavesOf(prior)[i], leaf]);
      field.set([(inputs) => inputs.y, y], [({ weight }) => weight, mask.map((m) => m / sigma)]);
      return field.posterior(draws, seed, isDraft, kept);
    }

    return {
      async predict(values, effort) {
        const { mean, variance, warnings } = await solve(values, posteriorSamples, effort === 'draft', 0);
        const prior = constantsLike(like, learned);
        return {
          mean: levelOf(mean),
          sd: spreadOf(variance.map((value) => Math.sqrt(value + sigma ** 2))),
          fields: await residualFields(backend, structure, prior, mean),
          pictures: await transitionPictures(backend, problem, structure, prior),
          warnings,
        };
      },
      async draw(values, count) {
        const { mean, deviations } = await solve(values, count, false, count);
        return deviations.map((deviation) => levelOf(deviation.map((value, cell) => value + mean[cell])));
      },
    };
  };
}
