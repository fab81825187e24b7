import { demoOf } from '../demo';

export const ffvdDemo = demoOf({
  id: 'ffvd',
  question: 'Learn how a system moves',
  title: 'Sample the posterior, whatever its shape',
  blurb: 'Three Markov chains draw the states and the rule together, and test whether a Gaussian would do.',
  lead: 'Most methods assume that the posterior over states is Gaussian. This one draws samples of it, so you can check. Slide through the histograms below, and see which of the three samplers moves fastest.',
  source: { kind: 'catalog', id: 'kink' },
  run: { method: 'ffvd', settings: { states: 1, inducing: 15, steps: 800, compare: true } },
  idea: String.raw`The best variational posterior over the states $x$ and the function $v$ is known up to a constant:

$$
\log q = \log p(x_0) + \log p(v) + \sum_t \Big[ \log p(y_t \mid x_t) + \log \mathcal N(x_t \mid x_{t-1} + a_t^\top v,\, Q) - \frac{B_t}{2Q} \Big]
$$

Here $B_t$ is the variance of the function that the inducing points leave open. The *joint* sampler moves $x$ and $v$ by Hamiltonian steps. The *collapsed* one integrates $v$ out, and draws it exactly afterwards. The *particle* one redraws whole paths with a particle filter. A forecast continues each sampled path with its own function. This map is chaotic, so the band widens within a few steps.`,
});
