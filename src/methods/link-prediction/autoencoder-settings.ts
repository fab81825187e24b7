import { z } from 'zod';
import { epochs, rate, width } from '../network-settings';
import { flag, integer } from '../settings';
import { protocol } from './protocol';

export const autoencoderSettings = z.strictObject({
  variational: flag(true, {
    title: 'Variational',
    main: true,
    description: 'Without it, each node is one point and there are no intervals: the GAE.',
  }),
  latent: integer(1, 256, 16, {
    title: 'Latent size',
    main: true,
    description: 'The length of each node’s vector.',
  }),
  width: width(32),
  epochs: epochs(600),
  rate: rate(0.02),
  partners: integer(1, 4096, 128, {
    title: 'Partners',
    description:
      'Each step sets every node against so many random ones. With as many as there are nodes, the loss is exact.',
  }),
  protocol,
});

export type AutoencoderSettings = z.infer<typeof autoencoderSettings>;

export const PAPER_AUTOENCODER = { epochs: 200, rate: 0.01, protocol: '85/5/10' } as const;
