import { demoOf, type Demo } from '../demo';

const IDEA = String.raw`A Gaussian process on the airports’ node2vec vectors is smoothed over the routes, by as much as the data ask for. A second one then lives on pairs, and does not care about their order:

$$
\hat K = P K P^\top, \quad P = \prod_{k=1}^{2} \big(\lambda_k S + (1 - \lambda_k) I\big), \qquad C_{ij,ab} = \hat K_{ia} \hat K_{jb} + \hat K_{ib} \hat K_{ja}
$$

Its posterior is summed up on the edges of a small random graph, whose nodes move as it trains. The ELBO chooses the model, so no routes are set aside for validation.`;

const shared = { question: 'Find missing links', source: { kind: 'catalog', id: 'us-flights' } } as const;
const baselines = ['vgae', 'adamic-adar'];

export const gcgpDemos: readonly Demo[] = [
  demoOf({
    ...shared,
    id: 'gcgp',
    title: 'A Gaussian process over pairs of airports',
    blurb: 'A graph convolutional GP ranks the missing routes, each with an interval.',
    lead: 'Airline routes of 2008, with a tenth of them hidden. Click an airport for its likeliest new routes. Slide λ to see what convolution does to the prior, and step through training to watch the inducing graph find its place.',
    idea: IDEA,
    run: { method: 'gcgp', baselines },
  }),
  demoOf({
    ...shared,
    id: 'gcgp-deep',
    title: 'Let a deep GP choose its smoothing',
    blurb: 'A hidden layer of GPs offers three degrees of smoothing, and the next layer weighs them.',
    lead: 'The same routes, with a hidden layer of 33 Gaussian processes. A third of them convolve twice, a third once, and a third not at all; “Relevance of the groups” shows which the last layer listens to. On airline routes depth brings no clear gain over one layer, and we have not reproduced the paper’s large gains on sparse graphs. Guessing has an AUC of 0.5; [the method’s page](#doc=methods/gcgp) leads to the figures.',
    idea: `${IDEA}\n\nEach step of training draws the hidden layer once, and a prediction averages fifty draws.`,
    run: { method: 'gcgp', settings: { depth: 2 }, baselines },
  }),
];
