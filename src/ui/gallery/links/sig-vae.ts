import { demoOf, type Demo } from '../demo';

const IDEA = String.raw`A VGAE gives each node a Gaussian. SIG-VAE feeds random numbers $\epsilon$ into the graph layers, so the Gaussian’s mean is itself random, and neighbours share that randomness:

$$
h_u = \mathrm{ReLU}\big(S\,[X, \epsilon_u, h_{u-1}]\,W_u\big), \qquad z_i \sim \mathcal N\big(\mu_i(h_L), \sigma_i^2\big)
$$

The mixture that results has no density to write down. So training estimates it from $K + 1$ draws $\psi_k = (\mu, \sigma)$ of the same network:

$$
\mathcal L_K = \mathbb E\Big[\log p(A \mid Z) + \log p(Z) - \log \tfrac{1}{K+1} \sum_{k=0}^{K} q(Z \mid \psi_k)\Big]
$$

**The paper’s gain over the VGAE is not reproduced.** In our runs the same network without noise ranks links about as well; chance is an AUC of 0.5. What the noise changes is the shape of the posterior. See [the figures](#doc=methods/sig-vae).

Hasanzadeh, Hajiramezanali, Narayanan, Duffield, Zhou and Qian, “Semi-Implicit Graph Variational Auto-Encoders”, NeurIPS 2019.`;

const question = 'Find missing links';
const baselines = ['vgae', 'adamic-adar'];

export const sigVaeDemos: readonly Demo[] = [
  demoOf({
    id: 'sig-vae',
    question,
    title: 'Embeddings that are not Gaussian',
    blurb: 'SIG-VAE sends noise through the graph, so a node’s posterior can be skewed or have two modes.',
    lead: 'Two hundred points on a Swiss roll, each joined to its nearest, are embedded in three dimensions. Click a node for its posterior, over the Gaussian of a VGAE. Then set K to 0 and train again, to watch the noise die.',
    idea: IDEA,
    source: { kind: 'catalog', id: 'swiss-roll' },
    run: {
      method: 'sig-vae',
      settings: {
        latent: 3,
        heads: 'separate',
        offset: 0,
        mixture: 20,
        noise: 2,
        width: 16,
        klWeight: 10,
        epochs: 800,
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
