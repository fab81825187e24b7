import { PROTOCOLS } from '../../tasks/relations/split';
import { choice } from '../settings';

export const protocol = choice(PROTOCOLS, {
  title: 'Samples',
  main: true,
  description:
    'Use the samples as given; or shuffle, reverse or drop a tenth of the second view’s, to see what the pairing is worth.',
});
