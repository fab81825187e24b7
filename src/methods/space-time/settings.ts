import { PROTOCOLS } from '../../tasks/space-time/split';
import { choice } from '../settings';

export const protocol = choice(PROTOCOLS, {
  title: 'Protocol',
  description: 'Hide outages at each site; or single cells; or half of the sites together, ten times.',
});
