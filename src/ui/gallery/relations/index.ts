import type { Demo } from '../demo';

export const relationDemos: readonly Demo[] = [];
