import { demoOf, type Demo } from '../demo';

const IDEA = String.raw`Graph DropConnect splits a layer’s channels into blocks, and gives each block its own random mask $Z_b$ on the edges:

$$
H' = \mathrm{ReLU}\Big(\sum_b (S \odot Z_b)\, H_b W_b\Big), \qquad Z_{b,e} \sim \mathrm{Bernoulli}(\pi), \qquad \pi \sim \mathrm{Kumaraswamy}(a, b)
$$

Each layer learns the distribution of its keep rate $\pi$. The masks stay on for prediction: twenty passes vote, and the entropy of their mean says which nodes to doubt. DropOut, DropEdge and node sampling are the same layer with its masks tied together.`;

const shared = {
  question: 'Label the nodes of a network',
  source: { kind: 'catalog', id: 'communities' },
} as const;

export const gdcDemos: readonly Demo[] = [
  demoOf({
    ...shared,
    id: 'gdc',
    title: 'Drop edges at random, and take a vote',
    blurb: 'Graph DropConnect learns how many edges to drop in each layer, and says when it is unsure.',
    lead: 'Four communities, with 32 known labels. Step through the passes to see each one’s mask and its answer, and click a node for its twenty predictions. A DropOut network trains afterwards, for comparison.',
    idea: IDEA,
    run: { method: 'gdc', settings: { compare: 'dropout' }, baselines: ['gcn', 'label-spreading'] },
  }),
  demoOf({
    ...shared,
    id: 'gdc-depth',
    title: 'How deep can a graph network go?',
    blurb: 'Graph DropConnect and DropOut at 2, 4, 8 and 16 layers, with no skip connections.',
    lead: 'Each layer averages neighbours, so a deep network can blur all nodes into one. This run trains eight networks, and plots their accuracy against depth.',
    idea: `${IDEA}\n\nHere the edges are normalised after masking, so a message keeps its size from layer to layer. Turn that off in the settings to see a deep network fade.`,
    run: { method: 'gdc', settings: { compare: 'depths', width: 32 }, baselines: ['gcn'] },
  }),
];
