import { demoOf, type Demo } from '../demo';

const RECIPES = [
  {
    id: 'gcn',
    title: 'Average over the neighbours',
    blurb: 'A graph convolutional network: the baseline that every other method should beat.',
    words: 'Each layer averages a node with its neighbours, and then mixes the features:',
    equation: String.raw`H' = \mathrm{ReLU}(S H W), \qquad S = D^{-1/2}(A+I)D^{-1/2}`,
  },
  {
    id: 'gat',
    title: 'Choose whom to listen to',
    blurb: 'A graph attention network weighs each neighbour.',
    words: 'Each head scores a node’s neighbours, and the node itself, and averages them by those scores:',
    equation: String.raw`h_i' = \sum_j \mathrm{softmax}_j\big(\mathrm{LeakyReLU}(a_1 \cdot W h_i + a_2 \cdot W h_j)\big)\, W h_j`,
  },
  {
    id: 'graphsage',
    title: 'Keep a node apart from its neighbours',
    blurb: 'GraphSAGE has one matrix for the node and one for those around it.',
    words:
      'With two matrices, a node’s own features can count for more than its neighbours’, or against them:',
    equation: String.raw`h_i' = \mathrm{ReLU}\big(W_1 h_i + W_2\, \mathrm{mean}_j\, h_j\big)`,
  },
  {
    id: 'appnp',
    title: 'Predict, then propagate',
    blurb: 'APPNP spreads a plain network’s guesses by personalised PageRank.',
    words: 'A network guesses $H$ from the features alone, and ten steps with no weights spread the guesses:',
    equation: String.raw`Z \leftarrow (1-\alpha) S Z + \alpha H`,
  },
  {
    id: 'mlp',
    title: 'Ignore the links',
    blurb: 'A network on the features alone shows what the graph is worth.',
    words: 'Each node is classified by itself. Where this matches a graph network, the edges add nothing:',
    equation: String.raw`p(y_i) = \mathrm{softmax}\big(W_1\, \mathrm{ReLU}(W_0\, x_i)\big)`,
  },
  {
    id: 'label-spreading',
    title: 'Let the labels spread',
    blurb: 'No features and no training: known labels flow along the edges.',
    words: 'The known labels $Y$ flow along the edges, and are fed in again at every step:',
    equation: String.raw`F \leftarrow \alpha D^{-1/2} A D^{-1/2} F + (1-\alpha) Y`,
  },
];

export const baselineDemos: readonly Demo[] = RECIPES.map(({ words, equation, ...card }) =>
  demoOf({
    ...card,
    question: 'Label the nodes of a network',
    lead: 'Four hundred members write about four topics, and mostly link to their own kind. Only 32 have told us their topic. Dark nodes on the right are those not to trust.',
    idea: `${words}\n\n$$\n${equation}\n$$`,
    source: { kind: 'catalog', id: 'communities' },
    run: { method: card.id, baselines: ['gcn', 'label-spreading', 'mlp'].filter((id) => id !== card.id) },
  }),
);
