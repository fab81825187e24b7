import { demoOf, type Demo } from '../demo';

const SHAPES = 'Give a molecule its shape';
const PROPERTY = 'Predict a property of molecules';
const ESTIMATE =
  'The solubility here is OpenChemLib’s estimate and not a measurement, so that the demo runs offline. For measured values, edit the data cell and choose ESOL or FreeSolv.';

export const conformerDemos: readonly Demo[] = [
  demoOf({
    question: SHAPES,
    id: 'subgdiff',
    title: 'Watch a molecule take shape',
    blurb: 'Subgraph diffusion turns noise into a 3-D shape, one fragment at a time.',
    lead: 'The network learns from a few hundred small molecules whose shapes come from a force field. Press Play, drag to turn a molecule, or type a SMILES string of your own. GeoDiff then trains on the same budget, and at this size it often does as well.',
    idea: String.raw`Cutting one bond splits a molecule in two. Only one side, the mask $s$, gets noise, and it is held for $k$ steps:

$$
R_t = \sqrt{1 - s \beta_t}\, R_{t-1} + \sqrt{s \beta_t}\, \varepsilon
$$

The network sees only elements, bonds and distances. It learns to say which fragment was noised, and where each of its atoms should move. Sampling starts from noise and moves just the fragment that it predicts.`,
    source: { kind: 'catalog', id: 'small-molecules' },
    run: { method: 'subgdiff', baselines: ['geodiff'], settings: { steps: 1000, batch: 12 } },
  }),
  demoOf({
    question: SHAPES,
    id: 'geodiff',
    title: 'All atoms at once',
    blurb: 'GeoDiff denoises every atom together: the baseline for subgraph diffusion.',
    lead: 'The network learns from a few hundred small molecules whose shapes come from a force field. Press Play, drag to turn a molecule, or type a SMILES string of your own.',
    idea: String.raw`The network gives each pair of atoms one number $o_{ij}$, which says how much longer their distance should be. An atom moves along the lines to the others:

$$
g_i = \sum_j 2\, o_{ij}\, \frac{x_i - x_j}{d_{ij}}
$$

So turning the molecule turns the answer with it, and nothing has to be learned about orientation.`,
    source: { kind: 'catalog', id: 'small-molecules' },
    run: { method: 'geodiff', settings: { steps: 800, batch: 12, sampler: 'langevin' } },
  }),
];

export const propertyDemos: readonly Demo[] = [
  demoOf({
    question: PROPERTY,
    id: 'subgdiff-property',
    title: 'Learn shapes first, then values',
    blurb: 'A network that has learned to denoise molecules is fine-tuned to predict their solubility.',
    lead: `${ESTIMATE} The shapes come from a force field. Change the start to see what pretraining is worth.`,
    idea: String.raw`The denoiser describes each atom by two vectors, $h_i$ and $q_i$. After pretraining, a small head turns them into contributions that are summed and averaged over the $n$ atoms:

$$
\hat y = \sum_i a(h_i, q_i) + \frac1n \sum_i b(h_i, q_i)
$$

A ninth of the known values is set aside. It chooses the step to stop at, and its errors give the error bar.`,
    source: { kind: 'catalog', id: 'estimated-solubility' },
    run: {
      method: 'subgdiff-property',
      baselines: ['descriptor-ridge'],
      settings: { pretraining: 300, steps: 700, batch: 12 },
    },
  }),
  demoOf({
    question: PROPERTY,
    id: 'descriptor-ridge',
    title: 'Count the atoms',
    blurb: 'Ridge regression on a few descriptors: the baseline that a network has to beat.',
    lead: ESTIMATE,
    idea: String.raw`Each molecule becomes a row $x$ of descriptors, such as its weight, its polar surface and the count of each kind of atom. The weights have a closed form:

$$
w = (X^\top X + \lambda I)^{-1} X^\top y
$$

So has the error of leaving out each molecule in turn, which chooses $\lambda$ and gives the error bar.`,
    source: { kind: 'catalog', id: 'estimated-solubility' },
    run: { method: 'descriptor-ridge' },
  }),
];
