import { PROTOCOLS } from '../../tasks/link-prediction/split';
import { choice } from '../settings';

export const protocol = choice(PROTOCOLS, {
  title: 'Protocol',
  description:
    'Hide the share of the edges that is asked for; or train on 85%, validate on 5% and score 10%.',
});
