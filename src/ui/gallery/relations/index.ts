import type { Demo } from '../demo';
import { spearmanDemo } from './spearman';

export const relationDemos: readonly Demo[] = [spearmanDemo];
import { bayrelDemo } from './bayrel';
import { morelDemo } from './morel';

export const relationDemos: readonly Demo[] = [bayrelDemo, morelDemo];
