import { HostRandom } from '../../../engine';
import { likeliest } from '../../../tasks/node-classification/labels';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import type { Picture } from '../../../tasks/pictures';
import type { NmmSettings } from '.';
import { examine } from './examine';
import type { Mixture } from './mixture';
import { condition, decodeGreedily, drawLabelling, marginals, pairProbability } from './posterior';
import { borrowingFilm, boundPictures, drawsFilm, sweepFilm } from './pictures';

export const DRAFT_SWEEPS = 2;

export function mixtureModel(
  mixture: Mixture,
  problem: ClassProblem,
  { predictionSweeps, decoding, selfBias }: NmmSettings,
  seed: number,
  further: readonly Picture[] = [],
): ClassModel {
  const { classes } = problem;
  return {
    takesPins: true,
    async predict(known, effort) {
      const posterior = condition(mixture, known, effort === 'full' ? predictionSweeps : DRAFT_SWEEPS, seed);
      const probabilities = marginals(posterior);
      const labels =
        decoding === 'greedy'
          ? decodeGreedily(posterior, probabilities, seed)
          : likeliest(probabilities, classes.length);
      return {
        probabilities,
        labels,
        pairProbability: (...pair) => pairProbability(posterior, ...pair),
        films: [drawsFilm(mixture, known, seed), sweepFilm(mixture, known, seed), borrowingFilm(mixture)],
        pictures: [...further, ...boundPictures(posterior, labels)],
      };
    },
    async sample(count) {
      const random = new HostRandom(seed, 'samples');
      return Array.from({ length: count }, () => drawLabelling(mixture, problem.known, random).labels);
    },
    examine: async (known, nodes, ids) =>
      examine(
        { mixture, classes, selfBias, given: (changed) => condition(changed, known, predictionSweeps, seed) },
        nodes,
        ids,
      ),
  };
}
