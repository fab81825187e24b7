import type { Demo } from '../demo';

export const linkDemos: readonly Demo[] = [];
