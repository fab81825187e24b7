import type { Demo } from '../demo';
import { autoencoderDemos } from './autoencoders';
import { sigVaeDemos } from './sig-vae';

export const linkDemos: readonly Demo[] = [...sigVaeDemos, ...autoencoderDemos];
import { gcgpDemos } from './gcgp';

export const linkDemos: readonly Demo[] = [...gcgpDemos];
