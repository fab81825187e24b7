import { demoOf, type Demo } from '../demo';

export const interpolationDemo: Demo = demoOf({
  id: 'interpolation',
  question: 'Fill the gaps in a network of sensors',
  title: 'Join the dots',
  blurb: 'Linear interpolation fills each airport’s outages from its own readings alone.',
  lead: 'The mean delay at 40 US airports, every three hours. At night there are too few flights, and a fifth of the rest is hidden in outages. Press Play, click an airport, or drag to hide more.',
  idea: String.raw`Between readings $a$ and $b$ the estimate is $w a + (1 - w) b$. Its error follows from $V(k)$, the mean square change at that site over $k$ steps:

$$
\operatorname{Var} = w\, V(k_a) + (1 - w)\, V(k_b) - w (1 - w)\, V(k_a + k_b)
$$

It never looks at another site, so it misses any storm that falls inside an outage.`,
  source: { kind: 'catalog', id: 'airport-delays' },
  run: { method: 'interpolation' },
});

export const persistenceDemo: Demo = demoOf({
  id: 'persistence',
  question: 'Forecast a network of sensors',
  title: 'Expect no change',
  blurb: 'Persistence repeats each airport’s last delay: the forecast that every model has to beat.',
  lead: 'The mean delay at 40 US airports, every three hours, forecast twelve hours ahead. Move through the test period, and click an airport for its fan.',
  idea: String.raw`The forecast is the last reading. Its variance is the mean square change that the site showed over the same lag in training:

$$
\hat y_{t+h} \sim \mathcal N\big(y_t,\ \overline{(y_{s+h} - y_s)^2}\big)
$$

Delays build up through the day and clear at night, so here it loses even to each airport’s mean.`,
  source: { kind: 'catalog', id: 'airport-delays-long' },
  run: { method: 'persistence' },
});
