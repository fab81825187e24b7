import { demoOf, type Demo } from '../demo';

export const bayrelDemo: Demo = demoOf({
  id: 'bayrel',
  question: 'Relate the features of two tables',
  title: 'Which microbe goes with which metabolite?',
  blurb: 'BayReL puts the features of two tables in one space, and links those that lie together.',
  lead: 'Two simulated tables share 80 samples, and every feature follows one of four hidden factors. No link is shown to the model. Watch the features of both tables gather by factor, then shuffle the samples to see how much rests on their pairing. Spearman correlation solves this easy case too; guessing has an AUC of 0.5.',
  idea: String.raw`One graph network encodes both tables, so every feature gets a vector $u$ in the same space. Inner products give the edges within a table, and the links $B$ between the tables:

$$
A_{ij} \sim \mathrm{Bernoulli}\big(\sigma(u_i \cdot u_j)\big), \qquad B_{ij} \sim \mathrm{Bernoulli}\big(\sigma(u_i^{(1)} \cdot u_j^{(2)})\big)
$$

The readings come from a second latent $Z$, whose prior passes messages along the sampled links with weight $\kappa$. A link’s probability and interval come from draws of $u$.

**The published figure was not reproduced.** On the cystic-fibrosis study the authors’ settings find 52% of the known links on average, where chance finds 33% and the published figure is 83%, and the seed matters more than anything else. See [what was found](#doc=methods/bayrel).`,
  source: { kind: 'catalog', id: 'four-factors' },
  run: { method: 'bayrel', baselines: ['spearman', 'morel'] },
});
