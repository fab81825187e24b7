import { overlaid } from '../../../tasks/node-classification/labels';
import type { ClassModel, Labels } from '../../../tasks/node-classification/types';
import type { Learned, Study } from './em';
import { accuracyPictures, bufferFilm, denoisingFilm, samplesFilm } from './views';
import { fitSharpness, softened, voteShares } from './votes';

const isSame = (a: Labels, b: Labels): boolean => a.every((label, node) => label === b[node]);

/** A draft runs the one predicting chain. A full prediction adds the votes. */
export function modelOf({ problem, setup, roles, sampler }: Study, learned: Learned): ClassModel {
  const { classes, settings } = setup;
  const { best, buffer } = learned;
  const unvalidated = roles.given(roles.training);
  const completed = (labels: Labels): Labels =>
    settings.inductive ? overlaid(labels, roles.training) : labels;
  const vote = (given: Labels): Promise<Labels[]> =>
    sampler.draw(best.weights, given, settings.votes, 'votes');
  // Calibration needs votes that have not seen the validation labels.
  let blindVotes: Promise<Labels[]> | undefined;

  return {
    takesPins: settings.gradientStep || settings.overwrite,
    async predict(known, effort) {
      const given = roles.given(known);
      const { labels, estimates } = await sampler.predict(best.weights, given);
      const blind = effort === 'full' ? await (blindVotes ??= vote(unvalidated)) : [];
      const votes = effort === 'full' && !isSame(given, unvalidated) ? await vote(given) : blind;
      const sharpness = fitSharpness(voteShares([best.labels, ...blind], classes), classes, roles.validation);
      return {
        labels: completed(labels),
        probabilities: softened(voteShares([labels, ...votes].map(completed), classes), classes, sharpness),
        films: [
          denoisingFilm(estimates, classes),
          samplesFilm(votes.map(completed)),
          bufferFilm(buffer),
        ].filter(({ frames }) => frames.length > 0),
        pictures: accuracyPictures(learned),
      };
    },
    async sample(count) {
      return (await sampler.draw(best.weights, roles.given(problem.known), count, 'samples')).map(completed);
    },
  };
}
