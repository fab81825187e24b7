import type { Demo } from '../demo';
import { bayrelDemo } from './bayrel';
import { morelDemo } from './morel';
import { spearmanDemo } from './spearman';

export const relationDemos: readonly Demo[] = [bayrelDemo, morelDemo, spearmanDemo];
