import type { Demo } from '../demo';
import { autoencoderDemos } from './autoencoders';

export const linkDemos: readonly Demo[] = [...autoencoderDemos];
import { sigVaeDemos } from './sig-vae';

export const linkDemos: readonly Demo[] = [...sigVaeDemos];
