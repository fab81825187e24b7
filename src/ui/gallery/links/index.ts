import type { Demo } from '../demo';
import { autoencoderDemos } from './autoencoders';
import { gcgpDemos } from './gcgp';
import { sigVaeDemos } from './sig-vae';

export const linkDemos: readonly Demo[] = [...gcgpDemos, ...sigVaeDemos, ...autoencoderDemos];
