import { demoOf, type Demo } from '../demo';

const IDEA = String.raw`A VGAE gives each node a Gaussian. SIG-VAE feeds random numbers $\epsilon$ into the graph layers, so the Gaussian’s mean is itself random, and neighbours share that randomness:

$$
h_u = \mathrm{ReLU}\big(S\,[X, \epsilon_u, h_{u-1}]\,W_u\big), \qquad z_i \sim \mathcal N\big(\mu_i(h_L), \sigma_i^2\big)
$$

The mixture that results has no density to write down. So training estimates it from $K + 1$ draws $\psi_k = (\mu, \sigma)$ of the same network:

$$
\mathcal L_K = \mathbb E\Big[\log p(A \mid Z) + \log p(Z) - \log \tfrac{1}{K+1} \sum_{k=0}^{K} q(Z \mid \psi_k)\Big]
$$

**The paper’s gain over the VGAE is not reproduced.** In our runs the same network without noise ranks links about as well; chance is an AUC of 0.5. Nor did we find its posteriors with two modes: here the noise gives about a quarter of a node’s variance, and the histograms stay close to a bell. See [the figures](#doc=methods/sig-vae).

Hasanzadeh, Hajiramezanali, Narayanan, Duffield, Zhou and Qian, “Semi-Implicit Graph Variational Auto-Encoders”, NeurIPS 2019.`;

const question = 'Find missing links';
const baselines = ['vgae', 'adamic-adar'];

export const sigVaeDemos: readonly Demo[] = [
  demoOf({
    id: 'sig-vae',
    question,
    title: 'Send noise through the graph',
    blurb: 'In SIG-VAE neighbours share their randomness, so a node’s posterior need not be a Gaussian.',
    lead: 'Two hundred points on a Swiss roll, each joined to its nearest, are embedded in three dimensions. Click a node for its posterior, over the Gaussian of a VGAE. Then set K to 0 and train again, to watch the noise fade.',
    idea: IDEA,
    source: { kind: 'catalog', id: 'swiss-roll' },
    run: {
      method: 'sig-vae',
      settings: {
        latent: 3,
        heads: 'separate',
        offset: 0,
        layers: 2,
        noiseKind: 'gaussian',
        noise: 32,
        mixture: 6,
        klWeight: 5,
        partners: 64,
        epochs: 600,
        firstEpochs: 0,
        keepBest: false,
        compare: true,
      },
      baselines,
    },
  }),
  demoOf({
    id: 'sig-vae-flights',
    question,
    title: 'Generate an airline network',
    blurb: 'SIG-VAE with the Bernoulli-Poisson decoder ranks missing routes, and draws a network of its own.',
    lead: 'The routes come without features, so a first stage learns some. The decoder then weighs each dimension by its own r. Move the threshold of the generated graph, and compare its density and clustering with the real one’s.',
    idea: IDEA,
    source: { kind: 'catalog', id: 'us-flights' },
    run: { method: 'sig-vae', settings: { decoder: 'bernoulli-poisson' }, baselines },
  }),
];
