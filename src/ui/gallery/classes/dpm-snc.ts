import { LADDER } from '../../../methods/node-classification/dpm-snc/ladder';
import { demoOf, type Demo } from '../demo';

const question = 'Label the nodes of a network';
const method = 'dpm-snc';

const DIFFUSION = String.raw`Labels are one-hot rows $y_0$. Noise is added to them, and a graph network learns to see that noise:

$$
y_t = \sqrt{\bar\alpha_t}\, y_0 + \sqrt{1 - \bar\alpha_t}\, \epsilon, \qquad \hat y = \frac{y_t - \sqrt{1 - \bar\alpha_t}\, \epsilon_\theta(y_t, G, t)}{\sqrt{\bar\alpha_t}}
$$

The network reads the noisy labels of all nodes, so removing the noise step by step gives a labelling whose parts agree.`;

const CONDITIONING = String.raw`Known labels $y_L$ steer each step twice. Every node moves down the gradient of $\lVert y_L - \hat y_L \rVert^2$, taken through the network, and then the known rows are overwritten. Training needs whole labellings, so the model keeps a buffer of its own samples and learns from those.`;

export const dpmSncDemos: readonly Demo[] = [
  demoOf({
    id: 'dpm-snc',
    question,
    title: 'Colour a ladder from a few hints',
    blurb: 'Diffusion over labels learns that neighbours differ, where a GCN can only guess.',
    lead: 'The nodes of this closed ladder alternate between two classes, and all look alike. A GCN cannot use the known labels when it predicts, so it is right half of the time. Scrub through the denoising, or pin a wrong label and watch its neighbours turn.',
    idea: `${DIFFUSION}\n\n${CONDITIONING}`,
    source: { kind: 'catalog', id: 'short-ladder' },
    run: { method, settings: { ...LADDER, steps: 3000, votes: 30 }, baselines: ['gcn', 'label-spreading'] },
  }),
  demoOf({
    id: 'dpm-snc-communities',
    question,
    title: 'Denoise the topics of a community',
    blurb: 'Labels emerge from noise on a graph with weak features and few known topics.',
    lead: 'Each of 400 members uses a few words, and 32 have a known topic. Diffusion labels the others jointly. Try the gat backbone, or switch off the gradient step and the overwrite.',
    idea: `${DIFFUSION}\n\n${CONDITIONING}`,
    source: { kind: 'catalog', id: 'communities' },
    run: { method, baselines: ['gcn', 'gat'] },
  }),
  demoOf({
    id: 'dpm-snc-inductive',
    question,
    title: 'Label graphs that have no labels',
    blurb: 'Diffusion learns on whole small graphs, and labels unseen ones so that their nodes agree.',
    lead: 'All nodes of a ring share a class, and a third of their hints are wrong. The top three rows are fully labelled, and the bottom four are scored. Compare how many rings come out wholly right.',
    idea: `${DIFFUSION}\n\nThe training graphs are fully labelled, so this inductive form needs no buffer. The others have no known label, so their chain runs with no steering.`,
    source: { kind: 'catalog', id: 'hinted-rings' },
    run: { method, settings: { inductive: true }, baselines: ['gcn', 'gat'] },
  }),
  demoOf({
    id: 'dpm-snc-edges',
    question,
    title: 'Diffuse shortest paths',
    blurb: 'The same diffusion on pairs of nodes learns to estimate the distances in a weighted graph.',
    lead: 'After a short run on the communities, a second model learns one number for each pair of nodes: the length of the shortest path between them. It trains on fresh graphs of up to ten nodes, and is scored on unseen ones beside the best constant guess.',
    idea: String.raw`The target $y_0$ is now a matrix with a real number for each ordered pair. GINE layers sum what a node's edges hold, and a small network gives each pair's noise:

$$
h_i \leftarrow W\Big(h_i + \sum_j \mathrm{ReLU}\big(h_j + E\,[x_{ij} \mid y_{t,ij}]\big)\Big) + e_t, \qquad \epsilon_{ij} = g(h_i, h_j, y_{t,ij})
$$

The answer is one sample of the reverse chain, with its noise left on. This network is small and trains for seconds, so its error is above the paper's.`,
    source: { kind: 'catalog', id: 'communities' },
    run: { method, settings: { steps: 200, width: 32, edgeTask: 'shortest-path' }, baselines: ['gcn'] },
  }),
];
