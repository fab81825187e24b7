// Pools the draws of the function. Rows that no mode or forecast reaches are answered by the ensemble smoother.
import { range } from '../../../data/vectors';
import type { Values } from '../../../engine';
import type { DynamicsModel } from '../../../tasks/dynamics/types';
import type { FitContext } from '../../method';
import { ensembleModels } from '../ensemble-model';
import { estimatesOf, PATHS_SHOWN, phasePortrait, targetPaths } from '../paths';
import { withTargets, type Block, type Recorded } from '../recorded';
import { drawSystem, type Parameters, type Prepared } from './model';
import { modePictures } from './pictures';
import { rounds, type Round } from './rounds';
import { DRAWS } from './smoother';

/** A long series gets fewer, down to the draft's. */
const ROUNDS = { draft: 1, full: 4 };
const ROWS_TIMES_ROUNDS = 6000;
export const WORRYING_SHARE = 0.2;

/** The mean and variance of the mixture of the draws that answer each row. */
function pooled(all: readonly Round[], rows: number, width: number): { mean: Block; variance: Block } {
  const [mean, variance] = [new Float64Array(rows * width), new Float64Array(rows * width)];
  for (let row = 0; row < rows; row++) {
    for (let j = 0; j < width; j++) {
      let [count, total, totalOfSquares] = [0, 0, 0];
      for (const round of all) {
        for (let place = row * DRAWS; place < (row + 1) * DRAWS; place++) {
          if (!round.isAnswered[place]) continue;
          const value = round.mean[place * width + j];
          count++;
          total += value;
          totalOfSquares += value * value + round.variance[place * width + j];
        }
      }
      mean[row * width + j] = total / count;
      variance[row * width + j] = Math.max(totalOfSquares / count - (total / count) ** 2, 0);
    }
  }
  return { mean: { values: mean, width }, variance: { values: variance, width } };
}

/** Where a draw was dropped, its path borrows from the next that was kept. It is NaN where there is none. */
function pathsOf({ drawn, isAnswered }: Round, width: number): Block[] {
  return Array.from({ length: DRAWS }, (_, own) => {
    const values = new Float64Array(drawn.length / DRAWS).fill(NaN);
    for (let row = 0; row < values.length / width; row++) {
      for (let later = DRAWS - 1; later >= 0; later--) {
        const place = row * DRAWS + ((own + later) % DRAWS);
        if (isAnswered[place])
          for (let j = 0; j < width; j++) values[row * width + j] = drawn[place * width + j];
      }
    }
    return { values, width };
  });
}

const hasHoles = (values: Float64Array): boolean => values.some((value) => !Number.isFinite(value));
const filled = (values: Float64Array, others: Float64Array): Float64Array =>
  values.map((value, row) => (Number.isFinite(value) ? value : others[row]));

export function predictors(
  prepared: Prepared,
  like: Parameters,
  context: FitContext,
): (
  parameters: Values<Parameters>,
  noiseVariance: ArrayLike<number>,
) => Pick<DynamicsModel, 'predict' | 'draw'> {
  const { recorded, states } = prepared;
  const roundOf = rounds(prepared, like, context);
  const ensembleOf = ensembleModels(
    recorded,
    { states, like, systemOf: (parameters, key) => drawSystem(parameters, key, prepared) },
    context,
  );

  return (parameters, noiseVariance) => {
    const ensemble = ensembleOf([parameters]);
    const someRounds = async (given: Recorded, count: number): Promise<Round[]> => {
      const all: Round[] = [];
      for (const index of range(count)) all.push(await roundOf(parameters, given, index));
      return all;
    };
    return {
      async predict(targets, effort) {
        const given = withTargets(recorded, targets);
        const count = Math.max(1, Math.min(ROUNDS[effort], Math.floor(ROWS_TIMES_ROUNDS / recorded.rows)));
        const all = await someRounds(given, count);
        const moments = pooled(all, recorded.rows, states);
        const shown = all.flatMap((round) => pathsOf(round, states)).slice(0, PATHS_SHOWN);
        let estimates = estimatesOf(recorded, moments, noiseVariance, shown);
        if (estimates.some(({ sd, paths = [] }) => [sd, ...paths].some(hasHoles))) {
          const others = (await ensemble.predict(targets, effort)).estimates;
          estimates = estimates.map(({ mean, sd, paths }, j) => ({
            mean: filled(mean, others[j].mean),
            sd: filled(sd, others[j].sd),
            paths: others[j].paths
              ?.slice(0, shown.length)
              .map((other, i) => filled(paths?.[i] ?? other, other)),
          }));
        }
        const [searches, dropped] = (['searches', 'dropped'] as const).map((part) =>
          all.reduce((total, round) => total + round[part], 0),
        );
        const { settling } = all[0];
        const { name } = targets[0];
        return {
          estimates,
          pictures: [
            ...(settling ? modePictures(given, settling, states, name) : []),
            ...phasePortrait(given, moments.mean, name),
          ],
          warnings:
            dropped > WORRYING_SHARE * searches
              ? [
                  `In predicting, ${dropped} of ${searches} searches found no mode and were dropped. Raise the trials, or use envi.`,
                ]
              : [],
        };
      },
      async draw(targets, count) {
        const all = await someRounds(withTargets(recorded, targets), Math.ceil(count / DRAWS));
        const paths = targetPaths(recorded, all.flatMap((round) => pathsOf(round, states)).slice(0, count));
        if (!paths.flat().some(hasHoles)) return paths;
        const others = await ensemble.draw(targets, count);
        return paths.map((ofTarget, j) => ofTarget.map((path, i) => filled(path, others[j][i])));
      },
    };
  };
}
