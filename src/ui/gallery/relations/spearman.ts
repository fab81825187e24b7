import { demoOf, type Demo } from '../demo';

export const spearmanDemo: Demo = demoOf({
  id: 'spearman',
  question: 'Relate the features of two tables',
  title: 'Start with a correlation',
  blurb: 'Spearman’s correlation of every microbe with every metabolite: the baseline to beat.',
  lead: 'Two simulated tables of the same 80 samples. Each feature follows one of four hidden factors, and features of the same factor count as linked. Shuffle the samples in the settings, and the correlation has nothing left to go on.',
  idea: String.raw`Each feature’s values are replaced by their ranks, and the ranks are correlated. The Fisher transform of the result is close to normal:

$$
\operatorname{artanh} \rho \sim \mathcal N\Big(\operatorname{artanh} \rho_\text{true},\ \frac{1.06}{n - 3}\Big)
$$

The probability weighs a true correlation of 0.3 against none, at even odds. The graphs play no part.`,
  source: { kind: 'catalog', id: 'four-factors' },
  run: { method: 'spearman' },
});
