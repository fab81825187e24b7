import { demoOf } from '../demo';

export const arxDemo = demoOf({
  id: 'arx',
  question: 'Learn how a system moves',
  title: 'Start with a linear model',
  blurb: 'Least squares on past inputs and outputs: the baseline to beat.',
  lead: 'A heater’s valve saturates, which a linear model cannot follow. Choose another method under “More settings”, and see how much that costs.',
  source: { kind: 'catalog', id: 'heater' },
  run: { method: 'arx' },
  idea: String.raw`Each output is a weighted sum of the last few outputs and inputs:

$$
y_t = \sum_{i=1}^{p} a_i\, y_{t-i} + \sum_{i=0}^{q} b_i\, u_{t-i} + c + \varepsilon_t
$$

A forecast feeds its own outputs back in. On several standard recordings this beats every published non-linear model, so it stands beside each of them.`,
});
