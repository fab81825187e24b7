import { wrap } from 'comlink';
import { useEffect, useState } from 'react';
import type { NodeData } from '../../../data/node-data';
import { momentsOf } from '../../../data/statistics';
import type { layOutGraph } from './layout';
import { nodeLinkScene, type Positions, type Scene } from './scene';

/** Past this, one redraw takes seconds. */
export const MOST_NODES_DRAWN = 100_000;

/** Positions from columns called x and y, or longitude and latitude. */
function givenPositions({ features }: NodeData): Positions | undefined {
  const find = (name: RegExp): Float64Array | undefined =>
    features.find((column) => name.test(column.name) && column.values.every(Number.isFinite))?.values;
  const [longitude, latitude] = [find(/^(lon|long|lng|longitude)$/i), find(/^(lat|latitude)$/i)];
  if (longitude && latitude) {
    const squeeze = Math.cos((momentsOf(latitude).mean * Math.PI) / 180);
    return { x: longitude.map((value) => value * squeeze), y: latitude.map((value) => -value) };
  }
  const [x, y] = [find(/^x$/i), find(/^y$/i)];
  return x && y && { x, y: y.map((value) => -value) };
}

async function sceneFor(data: NodeData, isCountyMap: boolean): Promise<Scene> {
  if (isCountyMap) return (await import('./county-scene')).countyScene(data.ids);
  const given = givenPositions(data);
  if (given) return nodeLinkScene(data.graph, given);
  const thread = new Worker(new URL('./layout.worker.ts', import.meta.url), { type: 'module' });
  try {
    return nodeLinkScene(data.graph, await wrap<typeof layOutGraph>(thread)(data.graph));
  } finally {
    thread.terminate();
  }
}

/** The scene, or a sentence on why there is none yet. A notebook's graph does not change, so it is laid out once. */
export function useScene(data: NodeData | undefined, isCountyMap: boolean): Scene | string {
  const [first, setFirst] = useState(data);
  const [scene, setScene] = useState<Scene | string>('Drawing the graph…');
  if (data && !first) setFirst(data);
  const isTooLarge = first !== undefined && first.graph.size > MOST_NODES_DRAWN;
  useEffect(() => {
    if (!first || isTooLarge) return;
    sceneFor(first, isCountyMap).then(setScene, () =>
      setScene('The picture could not be loaded. Check your connection and reload the page.'),
    );
  }, [first, isCountyMap, isTooLarge]);
  return isTooLarge
    ? `Graphs of more than ${MOST_NODES_DRAWN.toLocaleString('en-US')} nodes are not drawn. The scores and the predictions are complete.`
    : scene;
}
