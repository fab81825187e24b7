import { demoOf } from '../demo';

export const tgpssmDemo = demoOf({
  id: 'tgpssm',
  question: 'Learn how a system moves',
  title: 'Learn a rule that jumps',
  blurb: 'A flow bends a smooth Gaussian process into plateaus and steps.',
  lead: 'This system’s rule has two jumps, which a Gaussian process rounds off. Here its output passes through a learned flow. Set the flow to none, or the training to joint, and see what changes. The model is told the sensor’s variance, under “More settings”.',
  source: { kind: 'catalog', id: 'kink-step' },
  run: {
    method: 'tgpssm',
    settings: { states: 1, inducing: 15, steps: 900, rate: 0.02, noiseVariance: 0.1 },
  },
  idea: String.raw`The next state is $G(f(x))$ plus noise, where $f$ is a Gaussian process and $G$ an invertible map. A recurrent network reads the series both ways and proposes the states, and all three climb one bound:

$$
\mathcal L = \mathrm{Rec} + \sum_t \mathbb E \log \mathcal N\big(x_t \mid G(f_t), Q\big) + \mathrm{Ent} - \mathrm{KL}[q(x_0) \,\|\, p(x_0)] - \mathrm{KL}[q(v) \,\|\, p(v)]
$$

Rec says how well the states explain the readings. Constrained training adds $\beta\,\mathrm{Rec}$, and raises $\beta$ while Rec is below a goal $R_0$, so that the states cannot drift from the readings to suit a simple rule. The flow makes a jump sharp, but noisy readings say only roughly where it is.`,
});
