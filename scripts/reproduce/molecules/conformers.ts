import { conformerModel } from '../../../src/methods/conformers/subgdiff/model';
import { geodiff, subgdiff, type SubGDiffSettings } from '../../../src/methods/conformers/subgdiff';
import { HostRandom } from '../../../src/engine';
import { resultOf } from '../../../src/methods/map-yields';
import type { Method } from '../../../src/methods/method';
import { trainDiffusion } from '../../../src/methods/molecules/diffusion';
import { resolveSettings } from '../../../src/methods/settings';
import { conformers } from '../../../src/tasks/conformers';
import type { Conformers } from '../../../src/tasks/conformers/types';
import { catalogData } from '../catalog-data';
import {
  atLeast,
  atMost,
  bareContext,
  fitAndScore,
  near,
  onMean,
  type Experiment,
  type Figures,
} from '../experiment';

const QM7 =
  'QM7, 100 test molecules, mirror images allowed; T = 200, H = 32, 2 + 2 layers, 2,000 steps of 32';
const [TRAINED, ASKED] = [800, 40];

let qm7: ReturnType<typeof catalogData<Conformers>> | undefined;
const runs = new Map<string, Promise<Figures>>();

/** One network, and each sampler on it. */
async function trainOnQm7(masking: 'expectation' | 'none', seed: number): Promise<Figures> {
  const { data, split: given } = await (qm7 ??= catalogData(conformers, 'qm7'));
  const split = conformers.split(data, { split: given, seed });
  const settings = {
    ...(resolveSettings(subgdiff, 'quick', {
      steps: 2000,
      batch: 32,
      maskRule: 'likeliest',
    }) as SubGDiffSettings),
    masking,
  };
  const context = bareContext(seed);
  const { training } = conformers.problem(data, split);
  const { network } = await resultOf(trainDiffusion(training, settings, context, { phase: '', total: 0 }));
  const scoresBy = async (change: Partial<SubGDiffSettings>): Promise<Figures> =>
    (
      await conformers.assess(
        data,
        split,
        conformerModel(network, { ...settings, ...change }, context),
        'full',
      )
    ).metrics;
  const [ancestral, langevin] = [await scoresBy({}), await scoresBy({ sampler: 'langevin' })];
  const drawn: Figures = masking === 'none' ? {} : await scoresBy({ maskRule: 'drawn' });
  return {
    ...ancestral,
    drawnMaskMatchingRecall: drawn.matchingRecall,
    drawnMaskDiverged: drawn.diverged,
    langevinMatchingRecall: langevin.matchingRecall,
    langevinBondError: langevin.bondError,
    langevinDiverged: langevin.diverged,
  };
}

function onQm7(masking: 'expectation' | 'none', seed: number): Promise<Figures> {
  const run = runs.get(`${masking} ${seed}`) ?? trainOnQm7(masking, seed);
  runs.set(`${masking} ${seed}`, run);
  return run;
}

const QM7_TARGETS = {
  matchingRecall: onMean(atMost(0.55)),
  coverageRecall: onMean(atLeast(0.45)),
  bondError: onMean(atMost(0.06)),
  matchingRecallUnmirrored: {},
  diverged: {},
  langevinMatchingRecall: {},
  langevinBondError: {},
  langevinDiverged: {},
};

function quickOnFewer(method: Method<Conformers>): Experiment {
  return {
    protocol: `${TRAINED} molecules of gdb1k, and ${ASKED} others; quick`,
    seeds: 1,
    targets: { bondError: atMost(0.09), matchingRecall: {}, diverged: {} },
    run: async (seed) => {
      const { data } = await catalogData(conformers, 'gdb1k');
      const rows = new HostRandom(seed, 'excerpt').shuffled(data.rows);
      const split = { training: rows.slice(0, TRAINED), heldOut: rows.slice(TRAINED, TRAINED + ASKED) };
      return (await fitAndScore(method, { data, split }, { preset: 'quick', seed })).metrics;
    },
  };
}

export const conformerExperiments: Record<string, Experiment[]> = {
  subgdiff: [
    {
      protocol: QM7,
      seeds: 3,
      targets: {
        ...QM7_TARGETS,
        drawnMaskMatchingRecall: {},
        drawnMaskDiverged: {},
        maskAuc: onMean(atLeast(0.75)),
        matchingRecallOverGeodiff: { ...onMean(near(0.08, 0)), published: undefined },
      },
      run: async (seed) => {
        const own = await onQm7('expectation', seed);
        return {
          ...own,
          matchingRecallOverGeodiff: own.matchingRecall - (await onQm7('none', seed)).matchingRecall,
        };
      },
    },
    quickOnFewer(subgdiff),
  ],
  geodiff: [
    { protocol: QM7, seeds: 3, targets: QM7_TARGETS, run: (seed) => onQm7('none', seed) },
    quickOnFewer(geodiff),
  ],
};
