import type { Demo } from '../demo';
import { spearmanDemo } from './spearman';

export const relationDemos: readonly Demo[] = [spearmanDemo];
