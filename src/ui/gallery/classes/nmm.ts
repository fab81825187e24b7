import { demoOf, type Demo } from '../demo';

const question = 'Label the nodes of a network';
const source = { kind: 'catalog', id: 'communities' } as const;

export const nmmDemos: readonly Demo[] = [
  demoOf({
    id: 'nmm',
    question,
    title: 'Ask about two nodes at once',
    blurb:
      'In the neighbour mixture model, nodes borrow their labels from each other, and a pair has a joint probability.',
    lead: 'Four communities, with 32 known labels. Step through draws of the whole labelling, click two nearby nodes for their joint probability, or pin a label and watch it reach two hops.',
    idea: String.raw`Every node $j$ has class probabilities $z_j$ of its own. Node $i$ picks a neighbour, or itself, and draws its label from that node’s:

$$
z_j \sim \mathrm{Dirichlet}(\alpha_j), \qquad c_i \sim \mathrm{Categorical}(L_i), \qquad y_i \sim \mathrm{Categorical}(z_{c_i})
$$

Two graph networks give $\alpha$ and $L$. Nodes that borrow the same $z_j$ tend to agree, and a known label adds a count to its lender’s $\alpha_j$. The dependence is strongest where $\alpha$ is small, which is where the networks are unsure. For single nodes, expect about the accuracy of a plain GCN.`,
    source,
    run: { method: 'nmm', baselines: ['gcn', 'label-spreading'] },
  }),
  demoOf({
    id: 'nmm-ising',
    question,
    title: 'Approximate a magnet better than mean field',
    blurb: 'The neighbour mixture model as a variational family for an Ising model, beside the exact answer.',
    lead: 'After it labels the communities, the same kind of model is fitted to 16 by 16 spins in a random field. Compare its draws with those of Gibbs sampling and mean field, and watch its bound pass mean field’s.',
    idea: String.raw`An Ising model, $\log p^*(y) = \sum_i h_i y_i + J \sum_{i \sim j} y_i y_j$, is known only up to its constant $Z$. Mean field approximates it with independent spins. A mixture lets a spin borrow from those around it, and minimises

$$
U = \mathbb E_{p(y, c)}\big[\log p(y, c) - \log q(c \mid y) - \log p^*(y)\big] \;\ge\; \mathrm{KL}(p \,\|\, p^*) - \log Z
$$

When every spin borrows from itself, $U$ is the mean-field free energy. This grid is small enough to sum $Z$ exactly, which shows that most of the gap remains: borrowing gives only short-range dependence.`,
    source,
    run: {
      method: 'nmm',
      settings: { ising: 'free', isingCoupling: 0.3, isingEpochs: 1000 },
      baselines: ['gcn'],
    },
  }),
];
