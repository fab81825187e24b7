import { overlaid } from '../../../tasks/node-classification/labels';
import type { ClassModel, Labels } from '../../../tasks/node-classification/types';
import type { Learned, Study } from './em';
import type { Weights } from './sampler';
import { accuracyPictures, bufferFilm, denoisingFilm, samplesFilm } from './views';
import { calibrate } from './votes';

const isSame = (a: Labels, b: Labels): boolean => a.every((label, node) => label === b[node]);

/** A draft runs the one predicting chain. A full prediction adds the votes. */
export function modelOf(
  { problem, setup, roles, sampler }: Study,
  learned: Learned,
  weights = learned.best.weights,
): ClassModel {
  const { classes, settings } = setup;
  const { best, buffer } = learned;
  const unvalidated = roles.given(roles.training);
  const completed = (labels: Labels): Labels =>
    settings.inductive ? overlaid(labels, roles.training) : labels;
  const vote = (voter: Weights, given: Labels): Promise<Labels[]> =>
    sampler.draw(voter, given, settings.votes, 'votes');
  // Calibration needs votes that have not seen the validation labels.
  let blindVotes: Promise<Labels[]> | undefined;

  return {
    takesPins: settings.gradientStep || settings.overwrite,
    async predict(known, effort) {
      const given = roles.given(known);
      const { labels, estimates } = await sampler.predict(weights, given);
      const blind = effort === 'full' ? await (blindVotes ??= vote(best.weights, unvalidated)) : [];
      const isBlind = weights === best.weights && isSame(given, unvalidated);
      const votes = effort === 'draft' || isBlind ? blind : await vote(weights, given);
      const probabilitiesOf = calibrate(
        { predicted: best.labels, samples: blind },
        classes,
        roles.validation,
      );
      const ballot = { predicted: completed(labels), samples: votes.map(completed) };
      return {
        labels: ballot.predicted,
        probabilities: probabilitiesOf(ballot),
        films: [denoisingFilm(estimates, classes), samplesFilm(ballot.samples), bufferFilm(buffer)].filter(
          ({ frames }) => frames.length > 0,
        ),
        pictures: accuracyPictures(learned),
      };
    },
    async sample(count) {
      return (await sampler.draw(weights, roles.given(problem.known), count, 'samples')).map(completed);
    },
  };
}
