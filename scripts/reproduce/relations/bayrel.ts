import { bayrel } from '../../../src/methods/relations/bayrel';
import { morel } from '../../../src/methods/relations/morel';
import { spearman } from '../../../src/methods/relations/spearman';
import { meansOf } from '../catalog-data';
import { atLeast, type Experiment } from '../experiment';
import { onCysticFibrosis, onFactors } from './data';

const SEEDS = 5;
const SIMULATIONS: [string, Parameters<typeof onFactors>[1]][] = [
  ['40 and 60 features', {}],
  ['12 and 16 features', { features: [12, 16] }],
  ['noise 2', { noise: 2 }],
  ['sparse graphs', { within: 0.08, across: 0.01 }],
  ['dense graphs', { within: 0.9, across: 0.2 }],
];

const shared = { method: bayrel, effort: 'full', seeds: SEEDS } as const;

export const bayrelExperiments: Experiment[] = [
  ...SIMULATIONS.map(([title, changes]) => ({
    protocol: `Four factors, ${title}; \`quick\` (chance 0.5)`,
    seeds: SEEDS,
    targets: { auc: atLeast(0.75) },
    run: onFactors(bayrel, changes),
    baselines: meansOf('auc', SEEDS, {
      morel: onFactors(morel, changes),
      spearman: onFactors(spearman, changes),
    }),
  })),
  onCysticFibrosis({
    ...shared,
    title: '`paper`, paired',
    preset: 'paper',
    settings: {},
    published: 0.827,
    isJudged: true,
    epochsPerCheck: 100,
  }),
  onCysticFibrosis({ ...shared, title: '`quick`, paired', preset: 'quick', settings: {} }),
  onCysticFibrosis({
    ...shared,
    title: '`quick`, samples reversed',
    preset: 'quick',
    settings: { protocol: 'reversed' },
  }),
];
