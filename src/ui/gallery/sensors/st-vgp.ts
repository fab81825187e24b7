import { demoOf, type Demo } from '../demo';

const IDEA = String.raw`The prior is a Gaussian process with the kernel $k_t(t, t')\, k_s(s, s')$. In time it is a state-space model, and in space it is carried by $M$ inducing values $u_n$ at each step. A natural-gradient step turns the readings of step $n$ into one Gaussian pseudo-reading $\tilde y_n$, so a Kalman smoother gives the posterior at a cost linear in time. The kernel is learned on a bound of three terms:

$$
\mathcal L = \mathbb E_q \log p(y \mid f) - \mathbb E_q \log p(\tilde y \mid u) + \log p(\tilde y)
$$

The training curves show each of them, per reading.`;

const shared = {
  question: 'Fill the gaps in a network of sensors',
  idea: IDEA,
  source: { kind: 'catalog', id: 'airport-delays' },
} as const;

export const stVgpDemos: readonly Demo[] = [
  demoOf({
    ...shared,
    id: 'st-vgp',
    title: 'Borrow from the airports nearby',
    blurb: 'A Gaussian process over space and time fills each outage from the hours and airports around it.',
    lead: 'The mean delay at 40 US airports, every three hours, with a fifth hidden in outages. The model learns how far a delay reaches and how long it lasts. Press Play, click an airport for its band, or drag to hide more.',
    run: { method: 'st-vgp' },
  }),
  demoOf({
    ...shared,
    id: 'inducing-points',
    title: 'Eight points for forty airports',
    blurb: 'A sparse Gaussian process moves a few inducing points to where they explain the most.',
    lead: 'Delays at 40 US airports, carried by eight points that start at the k-means centres and move in training. Step through their picture, then try more points or the mean field.',
    run: { method: 'st-vgp', settings: { inducing: 8 } },
  }),
];
