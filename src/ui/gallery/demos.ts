import { classDemos } from './classes';
import type { Demo } from './demo';
import { dynamicsDemos } from './dynamics';
import { nodeDemos } from './node-demos';
import { seriesDemos } from './series-demos';

/** The page opens on the first. */
export const demos: readonly Demo[] = [...nodeDemos, ...seriesDemos, ...dynamicsDemos, ...classDemos];
