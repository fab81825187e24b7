// Settings that BayReL and MoReL share.
import type { z } from 'zod';
import { integer, real } from '../settings';

export const temperature = real(0.05, 5, 0.3, {
  title: 'Temperature',
  description: 'Of the relaxed links that training draws.',
});

export const draws = (quick: number): z.ZodDefault<z.ZodNumber> =>
  integer(2, 201, quick, {
    title: 'Posterior draws',
    description: 'They give each link’s probability its interval.',
  });
