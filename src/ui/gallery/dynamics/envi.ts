import { demoOf } from '../demo';

export const enviDemo = demoOf({
  id: 'envi',
  question: 'Learn how a system moves',
  title: 'Find the rule behind noisy readings',
  blurb: 'An ensemble Kalman filter, differentiated, recovers a map with a kink.',
  lead: 'Each reading is a noisy view of a state that follows an unknown rule. The pairs of readings blur that rule, and the model sharpens it. Raise the noise below, or switch to the neural network.',
  source: { kind: 'catalog', id: 'kink' },
  run: {
    method: 'envi',
    settings: { states: 1, inducing: 15, particles: 48, window: 20, steps: 1000, rate: 0.02 },
  },
  idea: String.raw`A Gaussian process stands for the rule. Each training step draws one function $v$ from it, and runs an ensemble Kalman filter with that function through the readings:

$$
\mathcal L = \mathbb E_{q(v)} \sum_t \log p(y_t \mid y_{1:t-1}, v) - \mathrm{KL}[q(x_0) \,\|\, p(x_0)] - \lambda\, \mathrm{KL}[q(v) \,\|\, p(v)]
$$

The gradient passes back through every particle and every gain, so the states and the rule are learned together. This map is chaotic: no method can forecast it far, and a good one widens its band to say so.`,
});
