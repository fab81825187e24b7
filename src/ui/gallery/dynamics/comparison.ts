import { notebookOn } from '../../notebook-on';
import type { Demo } from '../demo';

const METHODS = ['envi', 'tgpssm', 'ffvd', 'laplace-gpssm', 'mr-gpssm', 'arx'];

export const comparisonDemo: Demo = {
  id: 'five-ways',
  question: 'Learn how a system moves',
  blurb: 'Five Gaussian-process methods and a linear one, on one series and one protocol.',
  notebook: notebookOn(
    { source: { kind: 'catalog', id: 'heater' } },
    {
      title: 'Five ways to learn one machine',
      lead: 'Each method learns a heater from the first half of its log, untuned, and simulates the whole second half from the valve alone. The papers each score themselves differently; here all share one split and one scorer. It takes about a minute. Add seeds before you trust a ranking, or edit the cells to try a real recording such as `actuator`.',
      experiment: {
        type: 'compare',
        seeds: 1,
        entries: METHODS.map((method) => ({ method, settings: { protocol: 'envi' } })),
      },
    },
  ),
};
