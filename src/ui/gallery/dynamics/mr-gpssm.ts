import { demoOf } from '../demo';

export const mrDemo = demoOf({
  id: 'mr-gpssm',
  question: 'Learn how a system moves',
  title: 'Separate the fast from the slow',
  blurb: 'A furnace’s gas answers in a few rows and its wall in hundreds. Each gets a model.',
  lead: 'The temperature is simulated from the burner alone. Set the resolutions to 1, and see what a model misses when its windows are too short for the wall.',
  source: { kind: 'catalog', id: 'furnace' },
  run: { method: 'mr-gpssm' },
  idea: String.raw`The output is a sum of components. Each trains on windows that take every $R$-th row, so a slow one sees far back at no extra cost. It is then run at the full rate, with steps of $h = 1/R$:

$$
x' = x + h\, \mu(x, u) + \sqrt{h^2\, \Sigma(x, u) + h\, Q}\;\varepsilon
$$

The components take turns, each fitting what the others leave.`,
});
