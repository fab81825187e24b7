import { NOTEBOOK_VERSION, parseNotebook } from '../../../notebook/document';
import type { Demo } from '../demo';

const METHODS = ['envi', 'tgpssm', 'ffvd', 'laplace-gpssm', 'mr-gpssm', 'arx'];

export const comparisonDemo: Demo = {
  id: 'five-ways',
  question: 'Learn how a system moves',
  blurb: 'Five Gaussian-process methods and a linear one, on one series and one protocol.',
  notebook: parseNotebook({
    version: NOTEBOOK_VERSION,
    title: 'Five ways to learn one machine',
    cells: [
      {
        type: 'text',
        id: 'lead',
        markdown:
          'Each method learns a heater from the first half of its log, untuned, and simulates the whole second half from the valve alone. The papers each score themselves differently; here all share one split and one scorer. It takes about a minute. Add seeds before you trust a ranking, or edit the cells to try a real recording such as `actuator`.',
      },
      { type: 'data', id: 'data', source: { kind: 'catalog', id: 'heater' } },
      {
        type: 'compare',
        id: 'compare',
        data: 'data',
        seeds: 1,
        entries: METHODS.map((method) => ({ method, settings: { protocol: 'envi' } })),
      },
    ],
  }),
};
