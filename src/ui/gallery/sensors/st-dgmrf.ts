import { demoOf, type Demo } from '../demo';

const IDEA = String.raw`A learned transition $F$ takes out what the past explains, and learned graph layers $S$ whiten what is left:

$$
h_k = x_k - \sum_r F_r\, x_{k-r}, \qquad z_k = S\, h_k \sim \mathcal N(0, I)
$$

Together they are one sparse map $G$ over all sites and times. The posterior has the precision $G^\top G + \operatorname{diag}(m) / \sigma^2$, and conjugate gradients solve it without forming a matrix.`;

const question = 'Fill the gaps in a network of sensors';

export const stDgmrfDemos: readonly Demo[] = [
  demoOf({
    question,
    id: 'st-dgmrf',
    title: 'Learn the wind, fill the hole',
    blurb: 'A space-time deep GMRF learns how a field drifts, and carries it through a hidden box.',
    lead: 'A simulated field drifts with the wind, and a box is hidden for six steps. Watch the learned stencil and arrows find the true ones, then change the wind under “The simulation”. Press Play, or drag another box. Set the transition to “none” to see what each frame can do alone.',
    idea: IDEA,
    source: { kind: 'catalog', id: 'small-advection' },
    run: {
      method: 'st-dgmrf',
      settings: { transition: 'advection-diffusion', temporalLayers: 4, standardise: 'together' },
    },
  }),
  demoOf({
    question,
    id: 'airport-outages',
    title: 'Ask the airports next door',
    blurb: 'A space-time deep GMRF fills each airport’s outages from its own past and its neighbours.',
    lead: 'The mean delay at 40 US airports, every three hours. At night there are too few flights, and a fifth of the rest is hidden in outages. Click an airport for its series and band, and compare the score with linear interpolation.',
    idea: IDEA,
    source: { kind: 'catalog', id: 'airport-delays' },
    run: { method: 'st-dgmrf' },
  }),
];
