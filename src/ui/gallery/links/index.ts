import type { Demo } from '../demo';
import { autoencoderDemos } from './autoencoders';
import { sigVaeDemos } from './sig-vae';

export const linkDemos: readonly Demo[] = [...sigVaeDemos, ...autoencoderDemos];
