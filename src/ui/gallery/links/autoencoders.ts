import { demoOf, type Demo } from '../demo';

const shared = { question: 'Find missing links', source: { kind: 'catalog', id: 'us-flights' } } as const;

const DECODER = String.raw`$$
p(i \sim j) = \mathrm{sigmoid}(z_i \cdot z_j), \qquad z_i \sim \mathcal N(\mu_i, \sigma_i^2)
$$`;

export const autoencoderDemos: readonly Demo[] = [
  demoOf({
    ...shared,
    id: 'bvgae',
    title: 'Infer the graph, then look again',
    blurb: 'A Bayesian VGAE fills in the edges that it expects, and learns anew from the fuller graph.',
    lead: 'Airline routes of 2008, with a tenth of them hidden. Choose “Inferred edges” beside the map to see what the second encoder reads. The published gain over the plain VGAE is under one point of AUC, which is less than the change from one split to the next.',
    idea: String.raw`A first auto-encoder places each airport at $z_i$. The most probable graph joins those that lie close, and leaves none alone:

$$
\hat A = \arg\min_{A \ge 0} \sum_{ij} A_{ij} \lVert \mathbb E z_i - \mathbb E z_j \rVert^2 - \alpha \sum_i \log \sum_j A_{ij} + \beta \lVert A \rVert^2
$$

A second encoder passes its messages over the observed and the inferred edges, and still has to explain only the observed ones.`,
    run: { method: 'bvgae', baselines: ['vgae', 'adamic-adar'] },
  }),
  demoOf({
    ...shared,
    id: 'vgae',
    title: 'Which routes are missing?',
    blurb: 'A variational graph auto-encoder ranks the flights that an airline map lacks.',
    lead: 'Airline routes of 2008, with a tenth of them hidden. The model sees no geography, only who flies where. So its favourite candidates often join airports of one city, which have the same partners and no flights between them. Click an airport for its likeliest new routes, with their intervals.',
    idea: `A graph network gives each node a Gaussian over a short vector, and two nodes are likely to be linked if their vectors agree:\n\n${DECODER}\n\nThe intervals come from draws of the vectors. The model is trained on links and non-links in equal weight, so its probabilities rank pairs well but overstate how common links are.`,
    run: { method: 'vgae', baselines: ['adamic-adar'] },
  }),
  demoOf({
    ...shared,
    id: 'adamic-adar',
    title: 'Count the neighbours in common',
    blurb: 'The Adamic-Adar index needs no training, and is hard to beat on a network with hubs.',
    lead: 'Airline routes of 2008, with a tenth of them hidden. Two airports that fly to the same places are likely to fly to each other.',
    idea: String.raw`Each common neighbour counts, and a small one counts for more than a hub:

$$
s_{ij} = \sum_{k \in N(i) \cap N(j)} \frac{1}{\log \lvert N(k) \rvert}
$$

A logistic curve, fitted to the known edges, turns the index into a probability. Pairs with no neighbour in common all tie, so it fails on sparse graphs such as power grids.`,
    run: { method: 'adamic-adar', baselines: ['vgae'] },
  }),
];
