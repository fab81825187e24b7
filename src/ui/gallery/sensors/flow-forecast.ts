import { demoOf, type Demo } from '../demo';

export const flowForecastDemo: Demo = demoOf({
  question: 'Forecast a network of sensors',
  id: 'flow-forecast',
  title: 'Many futures for the airports',
  blurb: 'A recurrent network whose state is a cloud of particles draws joint paths of tomorrow’s delays.',
  lead: 'The mean delay at 40 US airports, every three hours, forecast twelve hours ahead. Click an airport for its sample paths, and for its particles before and after each reading. Switch the loss to “point” and watch the intervals collapse.',
  idea: String.raw`The hidden state $x_n$ of a recurrent network at site $n$ is the state of a state-space model, with readings $y_n \sim N\big(w \cdot x_n, \operatorname{softplus}(c \cdot x_n)^2\big)$. Each past reading moves the particles along a flow:

$$
x_n \leftarrow x_n + P w \,\big[\alpha\,(y_n - w \cdot \mu_n) - \beta\, w \cdot (x_n - \mu_n)\big]
$$

Here $\mu_n$ is the mean of the site’s particles, $P$ is the covariance of all particles, and $\alpha$ and $\beta$ sum up the flow’s steps. Training differentiates through it. To forecast, the same network runs on, and each particle is fed its own draws.`,
  source: { kind: 'catalog', id: 'airport-delays-long' },
  run: { method: 'flow-forecast', settings: { history: 8 } },
});
