import { PROTOCOLS } from '../../tasks/node-classification/split';
import { choice } from '../settings';

export const protocol = choice(PROTOCOLS, {
  title: 'Protocol',
  description:
    'The data’s usual split; the first or a random few labels of each class; or a share of all labels, in percent.',
});
