import { demoOf } from '../demo';

export const laplaceDemo = demoOf({
  id: 'laplace-gpssm',
  question: 'Learn how a system moves',
  title: 'Let the path settle on its mode',
  blurb:
    'Newton’s method finds the likeliest states for each guess at the rule, and their curvature gives the band.',
  lead: 'The states behind these noisy readings are never parameters. For each draw of the rule, a search finds the likeliest path. Step through that search, or change the draw and watch the path move. Then switch off the log-determinant, or raise the noise.',
  source: { kind: 'catalog', id: 'kink' },
  run: { method: 'laplace-gpssm', settings: { states: 1, inducing: 20, rate: 0.02 } },
  idea: String.raw`A Gaussian process stands for the rule. Given one function $v$ from it, the log density $g$ of states and readings has a mode $\hat X$, and curvature $H$ there. A Gaussian around that mode integrates the states out:

$$
\log p(Y \mid v) \approx g(\hat X) - \tfrac12 \log\det \frac{H}{2\pi}
$$

$H$ is block tridiagonal, so this takes time linear in the window. The mode moves with every parameter, as $\mathrm d\hat X = H^{-1}\, \mathrm d\nabla g$, and the gradient follows it. Without the log-determinant, the model explains the noise away and trusts itself too much.`,
});
