import { PROTOCOLS } from '../../tasks/molecule-property';
import { choice } from '../settings';

export const protocol = choice(PROTOCOLS, {
  title: 'Split',
  main: true,
  description: 'Hold out molecules at random, or whole ring scaffolds, which is the harder test.',
});
