import { withShape } from '../../../src/data/molecules/force-field/embed';
import type { Method, Settings } from '../../../src/methods/method';
import { descriptorRidge } from '../../../src/methods/molecule-property/descriptor-ridge';
import { subgdiffProperty } from '../../../src/methods/molecule-property/subgdiff-property';
import type { LoadedData } from '../../../src/notebook/load-data';
import { conformers } from '../../../src/tasks/conformers';
import { moleculeProperty } from '../../../src/tasks/molecule-property';
import type { MoleculeProperty } from '../../../src/tasks/molecule-property/types';
import { catalogData } from '../catalog-data';
import { atMost, fitAndScore, onMean, type Experiment, type Figures, type Target } from '../experiment';

type Loaded = LoadedData<MoleculeProperty>;

const SPLITS = 3;
const STARTS = ['subgdiff', 'geodiff', 'random'];
const FREESOLV_LINE: Target = onMean(atMost(2.5));

/** The force field gives the same shapes each time, so they are made once. */
async function withShapes(id: string): Promise<Loaded> {
  const loaded = await catalogData(moleculeProperty, id);
  const molecules = await Promise.all(loaded.data.molecules.map(withShape));
  return { ...loaded, data: { ...loaded.data, molecules } };
}

async function freeSolvAfterQm7(): Promise<Loaded> {
  const { data, split } = await catalogData(conformers, 'qm7');
  const { training } = conformers.problem(data, conformers.split(data, { split, seed: 0 }));
  const loaded = await catalogData(moleculeProperty, 'freesolv');
  return { ...loaded, data: { ...loaded.data, pretraining: training } };
}

type Scorer = (method: Method<MoleculeProperty>, settings: Settings) => Promise<Figures>;

/** The data is loaded once, and each seed draws a split of it. */
function overSplits(
  protocol: string,
  load: () => Promise<Loaded>,
  targets: Experiment['targets'],
  figuresBy: (scoresOf: Scorer) => Promise<Figures>,
): Experiment {
  let loaded: Promise<Loaded> | undefined;
  const run = (seed: number): Promise<Figures> =>
    figuresBy(
      async (method, settings) =>
        (await fitAndScore(method, await (loaded ??= load()), { preset: 'quick', settings, seed })).metrics,
    );
  return { protocol, seeds: SPLITS, targets, run };
}

/** The three starts and the ridge, on the same splits. */
function sideBySide(
  protocol: string,
  load: () => Promise<Loaded>,
  line: Target,
  settings: Settings = {},
): Experiment {
  const targets = {
    ...Object.fromEntries(STARTS.map((start) => [`rmse from ${start}`, line])),
    'rmse of descriptor-ridge': {},
    'coverage90 from subgdiff': {},
  };
  return overSplits(protocol, load, targets, async (scoresOf) => {
    const figures: Figures = { 'rmse of descriptor-ridge': (await scoresOf(descriptorRidge, {})).rmse };
    for (const start of STARTS) {
      const { rmse, coverage90 } = await scoresOf(subgdiffProperty, { ...settings, start });
      Object.assign(figures, { [`rmse from ${start}`]: rmse, [`coverage90 from ${start}`]: coverage90 });
    }
    return figures;
  });
}

function alone(
  method: Method<MoleculeProperty>,
  id: string,
  protocol: string,
  targets: Experiment['targets'],
  settings: Settings = {},
): Experiment {
  return overSplits(
    protocol,
    () => catalogData(moleculeProperty, id),
    targets,
    (scoresOf) => scoresOf(method, settings),
  );
}

const SCAFFOLD = 'BBBP, a tenth held out by scaffold; quick';

export const propertyExperiments: Record<string, Experiment[]> = {
  'subgdiff-property': [
    sideBySide(
      'FreeSolv, random 80/10/10 splits; 1,000 steps of pretraining on QM7',
      freeSolvAfterQm7,
      FREESOLV_LINE,
      { pretraining: 1000 },
    ),
    sideBySide('ESOL with force-field shapes, random 80/10/10 splits; quick', () => withShapes('esol'), {}),
    {
      ...alone(subgdiffProperty, 'bbbp', SCAFFOLD, { auc: {}, accuracy: {} }, { protocol: 'scaffold' }),
      seeds: 1,
    },
  ],
  'descriptor-ridge': [
    alone(descriptorRidge, 'freesolv', 'FreeSolv, a tenth held out at random', {
      rmse: FREESOLV_LINE,
      coverage90: {},
    }),
    alone(descriptorRidge, 'esol', 'ESOL, a tenth held out at random', { rmse: {}, coverage90: {} }),
    alone(descriptorRidge, 'bbbp', SCAFFOLD, { auc: {}, accuracy: {} }, { protocol: 'scaffold' }),
  ],
};
