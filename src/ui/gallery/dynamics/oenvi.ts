import { demoOf } from '../demo';

const question = 'Learn while the data arrives';
const idea = String.raw`For each sample, an ensemble of particles is moved by one draw $v$ of a Gaussian process, and corrected by the reading. One gradient step then raises

$$
\log p(y_t \mid y_{1:t-1}, v) - \lambda\, \mathrm{KL}[q(v) \,\|\, p(v)]
$$

The work for a sample never grows. Every prediction is made before its sample is seen, so the scores are honest.`;

export const pointerDemo = demoOf({
  id: 'pointer',
  question,
  title: 'Draw, and be predicted',
  blurb: 'Your pointer is the data. Draw loops, and watch the model catch on.',
  lead: 'Move your pointer in loops over the empty box. The arrows are the motion that the model has learned from you, and the red lines are where it thinks you go next. Then turn the other way.',
  source: { kind: 'catalog', id: 'loops' },
  run: { method: 'oenvi', settings: { states: 2, mean: 'identity', rate: 0.05 } },
  idea,
});

export const oenviDemo = demoOf({
  id: 'oenvi',
  question,
  title: 'Track a car without its equations',
  blurb:
    'One filter step and one gradient step for each sample, beside a Kalman filter that knows the truth.',
  lead: 'The sensor reads the car’s position and speed with noise. Press Play, and see how close a learner comes to the filter that was told the physics. Below, the same method reads a recorded drive once.',
  source: { kind: 'catalog', id: 'car' },
  run: { method: 'oenvi', settings: { mean: 'identity', rate: 0.03, scaling: 'none', noiseVariance: 0.25 } },
  idea,
});
