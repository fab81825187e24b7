// The sum of the components' simulations. No reading enters it.
import { toUserUnits } from '../../../blocks/scaling';
import type { Values } from '../../../engine';
import type { DynamicsModel } from '../../../tasks/dynamics/types';
import type { Picture } from '../../../tasks/pictures';
import type { Effort } from '../../../tasks/task';
import { columnOf, estimatesOf, Mixture, PATHS_SHOWN, targetPaths } from '../paths';
import type { Block, Recorded } from '../recorded';
import type { Component } from './component';
import { PATHS_PER_RUN, type Simulator } from './simulate';

const MOST_RUNS = 16;
const ROWS_TIMES_RUNS = 200_000;
/** In standard deviations of the data. */
const RUNAWAY = 6;

export interface Part {
  resolution: number;
  simulator: Simulator;
  /** Absent until its first turn. */
  values?: Values<Component>;
}

export const nameOf = ({ resolution }: Pick<Part, 'resolution'>): string => `R = ${resolution}`;

async function simulateAll(
  parts: readonly Part[],
  { rows, y }: Recorded,
  count: number,
  visit: (total: Block) => void,
): Promise<{ means: Block[]; warnings: string[] }> {
  const mixtures = parts.map(() => new Mixture(rows, y.width));
  const warnings = new Set<string>();
  for (let run = 0; run * PATHS_PER_RUN < count; run++) {
    const totals = Array.from(
      { length: Math.min(PATHS_PER_RUN, count - run * PATHS_PER_RUN) },
      () => new Float64Array(y.values.length),
    );
    for (const [l, part] of parts.entries()) {
      if (!part.values) continue;
      const { paths, reach } = await part.simulator(part.values, run);
      if (reach > RUNAWAY)
        warnings.add(
          `A path of the component ${nameOf(part)} strays beyond ${RUNAWAY} standard deviations. If the forecast does too, raise restarts or lengthen the window.`,
        );
      totals.forEach((total, k) => {
        mixtures[l].add(paths[k].values);
        paths[k].values.forEach((value, i) => (total[i] += value));
      });
    }
    for (const values of totals) visit({ values, width: y.width });
  }
  return {
    means: mixtures.map(({ mean }) => ({ ...mean, values: mean.values.map((value) => value || 0) })),
    warnings: [...warnings],
  };
}

/** The mean of a few paths, since a single one would make the others' bounds too noisy. */
export async function cachedMean(part: Part, recorded: Recorded): Promise<Block> {
  return (await simulateAll([part], recorded, PATHS_PER_RUN, () => {})).means[0];
}

export function modelOf(
  parts: readonly Part[],
  recorded: Recorded,
  noiseVariance: Float64Array,
  show: (means: Block[], effort: Effort) => Promise<Picture[]>,
): DynamicsModel {
  const { rows, y, scalings } = recorded;
  const predict = async (effort: Effort): ReturnType<DynamicsModel['predict']> => {
    const runs =
      effort === 'draft' ? 1 : Math.max(2, Math.min(MOST_RUNS, Math.floor(ROWS_TIMES_RUNS / rows)));
    const mixture = new Mixture(rows, y.width);
    const shown: Block[] = [];
    const { means, warnings } = await simulateAll(parts, recorded, runs * PATHS_PER_RUN, (total) => {
      mixture.add(total.values);
      if (shown.length < PATHS_SHOWN) shown.push(total);
    });
    const estimates = estimatesOf(recorded, mixture, noiseVariance, shown).map((estimate, j) => ({
      ...estimate,
      components: parts.map((part, l) => ({
        name: `${l + 1}, ${nameOf(part)}`,
        values: toUserUnits(columnOf(means[l], j), l === 0 ? scalings[j] : { ...scalings[j], centre: 0 }),
      })),
    }));
    return { estimates, warnings, pictures: await show(means, effort) };
  };
  const predicted: Partial<Record<Effort, ReturnType<typeof predict>>> = {};
  return {
    predict: (_, effort) => (predicted[effort] ??= predict(effort)),
    async draw(_, count) {
      const paths: Block[] = [];
      await simulateAll(parts, recorded, count, (total) => paths.push(total));
      return targetPaths(recorded, paths);
    },
  };
}
