import { overlaid } from '../../../tasks/node-classification/labels';
import type { ClassModel, Film, Labels } from '../../../tasks/node-classification/types';
import type { Picture } from '../../../tasks/pictures';
import type { Effort } from '../../../tasks/task';
import type { Checkpoint, Study } from './em';
import type { Sampler, Weights } from './sampler';
import { denoisingFilm, samplesFilm } from './pictures';
import { calibrate, probabilitiesFrom, type VoteRule } from './votes';

const isSame = (a: Labels, b: Labels): boolean => a.every((label, node) => label === b[node]);

/** A draft has no votes. */
export type Voter = (weights: Weights, given: Labels, effort: Effort) => Promise<Labels[]>;

/** It keeps its latest votes, since calibration and prediction often ask for the same. */
export function voterOf(sampler: Sampler, count: number): Voter {
  let latest: { weights: Weights; given: Labels; votes: Labels[] } | undefined;
  return async (weights, given, effort) => {
    if (effort === 'draft') return [];
    if (latest?.weights !== weights || !isSame(latest.given, given))
      latest = { weights, given, votes: await sampler.draw(weights, given, count, 'votes') };
    return latest.votes;
  };
}

/** Calibration needs votes that have not seen the validation labels. */
export async function ruleFor(
  { setup, roles, vote }: Study,
  best: Checkpoint,
  effort: Effort,
): Promise<VoteRule> {
  const samples = await vote(best.weights, roles.given(roles.training), effort);
  return calibrate({ predicted: best.labels, samples }, setup.classes, roles.validation);
}

export interface Trained {
  weights: Weights;
  rule: (effort: Effort) => VoteRule | Promise<VoteRule>;
  /** Of its training. */
  views: () => { films: Film[]; pictures: Picture[] };
}

/** A draft runs the one predicting chain. A full prediction adds the votes. */
export function modelOf({ problem, setup, roles, sampler, vote }: Study, trained: Trained): ClassModel {
  const { classes, settings } = setup;
  const { weights } = trained;
  const completed = (labels: Labels): Labels =>
    settings.inductive ? overlaid(labels, roles.training) : labels;
  return {
    takesPins: settings.gradientStep || settings.overwrite,
    async predict(known, effort) {
      const given = roles.given(known);
      const { labels, estimates } = await sampler.predict(weights, given);
      const rule = await trained.rule(effort);
      const ballot = {
        predicted: completed(labels),
        samples: (await vote(weights, given, effort)).map(completed),
      };
      const { films, pictures } = trained.views();
      return {
        labels: ballot.predicted,
        probabilities: probabilitiesFrom(ballot, classes, rule),
        films: [denoisingFilm(estimates, classes), samplesFilm(ballot.samples), ...films].filter(
          ({ frames }) => frames.length > 0,
        ),
        pictures,
      };
    },
    async sample(count) {
      return (await sampler.draw(weights, roles.given(problem.known), count, 'samples')).map(completed);
    },
  };
}
