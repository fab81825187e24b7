import { demoOf } from '../demo';

export const svmcDemo = demoOf({
  id: 'svmc',
  question: 'Learn while the data arrives',
  title: 'Learn a flow field on the fly',
  blurb: 'Every particle carries its own picture of the dynamics. Reverse them, and watch it change.',
  lead: 'Press Play. Reverse the oscillator, kick it off its cycle, or throw outliers at it. The drift sets how fast old dynamics are forgotten, and the Student-t likelihood ignores outliers.',
  source: { kind: 'catalog', id: 'orbit' },
  run: {
    method: 'svmc',
    settings: {
      lags: 0,
      inducing: 25,
      lengthScale: 2,
      kernelVariance: 0.2,
      drift: 0.003,
      likelihood: 'student-t',
    },
  },
  idea: String.raw`A particle filter whose proposal is trained a little at each sample. A particle’s own path is data for a Gaussian process on the jumps, whose posterior it updates in closed form:

$$
k = \frac{\Gamma a}{c + a^\top \Gamma a} \qquad \mu \leftarrow \mu + k\, (x_t - x_{t-1} - \mu^\top a)^\top \qquad \Gamma \leftarrow \Gamma - k\, a^\top \Gamma
$$

Particles that explain the readings multiply, and their posteriors with them.`,
});
