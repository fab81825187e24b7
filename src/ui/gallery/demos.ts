import { classDemos } from './classes';
import type { Demo } from './demo';
import { dynamicsDemos } from './dynamics';
import { linkDemos } from './links';
import { conformerDemos, propertyDemos } from './molecules';
import { nodeDemos } from './node-demos';
import { relationDemos } from './relations';
import { sensorDemos } from './sensors';
import { seriesDemos } from './series-demos';

/** The page opens on the first. */
export const demos: readonly Demo[] = [
  ...nodeDemos,
  ...seriesDemos,
  ...dynamicsDemos,
  ...classDemos,
  ...linkDemos,
  ...relationDemos,
  ...sensorDemos,
  ...conformerDemos,
  ...propertyDemos,
];
