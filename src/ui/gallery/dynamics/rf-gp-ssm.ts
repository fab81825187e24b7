import { demoOf } from '../demo';

export const rfDemo = demoOf({
  id: 'rf-gp-ssm',
  question: 'Learn while the data arrives',
  title: 'Learn with no gradient at all',
  blurb: 'Neither the dynamics nor the sensor is known. An ensemble of particle filters finds both.',
  lead: 'Each member invents its own hidden coordinates, and the best predictors gain weight. Press Play, add a layer, or turn on keep and drop. The plain baselines are hard to beat one step ahead.',
  source: { kind: 'catalog', id: 'orbit' },
  run: { method: 'rf-gp-ssm', settings: { members: 20 } },
  idea: String.raw`Random sines and cosines $\phi$ turn each Gaussian process into a linear regression:

$$
x_t = H^\top \phi(x_{t-1}, u_t) + \text{noise} \qquad y_t = \Theta^\top \phi(x_t) + \text{noise}
$$

The weights and the noise variances are integrated out, so particles are drawn and weighed by Student-t distributions, and learning is one rank-one update for each sample.`,
});
