import { z } from 'zod';
import { relations } from '../../../tasks/relations';
import type { Relations } from '../../../tasks/relations/types';
import type { Method } from '../../method';
import { choice, real } from '../../settings';
import { protocol } from '../protocol';

const settings = z.strictObject({
  sign: choice(['absolute', 'signed'], {
    title: 'Correlation',
    main: true,
    description: 'Whether a negative correlation counts as a link, or against one.',
  }),
  effect: real(0.01, 0.95, 0.3, {
    title: 'Correlation of a link',
    symbol: 'ρ₁',
    description:
      'The probability weighs a correlation of this size against none, at even odds. It changes no rank.',
  }),
  protocol,
});

export type SpearmanSettings = z.infer<typeof settings>;

export const spearman: Method<Relations, SpearmanSettings> = {
  id: 'spearman',
  task: relations,
  title: 'Spearman correlation',
  paper:
    'Spearman, “The Proof and Measurement of Association between Two Things”, American Journal of Psychology 1904',
  settings,
  paperPreset: () => ({ sign: 'signed' }),
  published: [
    { data: 'cystic-fibrosis', settings: { sign: 'signed' }, metrics: { positiveAccuracy: 0.2641 } },
  ],
  load: () => import('./fit'),
};
