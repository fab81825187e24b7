import { demoOf, type Demo } from '../demo';

export const morelDemo: Demo = demoOf({
  id: 'morel',
  question: 'Relate the features of two tables',
  title: 'Match two tables by their shapes alone',
  blurb:
    'MoReL needs no paired samples: a transport plan matches features that sit alike within their tables.',
  lead: 'Step through the solver to see the plan sharpen into blocks. Each block joins a group of microbes to a group of metabolites, but these four groups all have one shape, so it is luck which meets which: expect an AUC around the chance level of 0.5, far below the baselines, which use the pairing. The toy shows a case where shape does settle the match.',
  idea: String.raw`Each table has its own encoder, which gives every feature a vector $h$. Within a table, two features are apart by $C_{ik} = D_{ik}\,(1 - \sigma(h_i \cdot h_k))$, where $D$ is the length of the shortest path in its graph. The Gromov-Wasserstein plan $T$ matches features so that these costs agree, and gives the links:

$$
\min_T \sum_{ijkl} \big(C^{(1)}_{ik} - C^{(2)}_{jl}\big)^2\, T_{ij} T_{kl}, \qquad B_{ij} \sim \mathrm{Bernoulli}\big(\gamma\, T_{ij} / \max T\big)
$$

Training solves for $T$ at every step and differentiates through the solve. No sample of one table is ever compared with a sample of the other, so the samples need not be paired.

**The published gains were not reproduced in full.** On the cystic-fibrosis study, where chance finds 17% to 31% of the known links, MoReL beats chance with both graphs, does so only for some seeds with one, and fails to with none. It stays below the published figure in every case. See [what was found](#doc=methods/morel).`,
  source: { kind: 'catalog', id: 'four-factors' },
  run: { method: 'morel', baselines: ['bayrel', 'spearman'] },
});
