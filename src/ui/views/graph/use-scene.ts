import { wrap } from 'comlink';
import { useEffect, useState } from 'react';
import type { NodeData } from '../../../data/network/node-data';
import { coordinateColumns, flattened, type Positions } from '../../../data/network/positions';
import type { layOutGraph } from './layout';
import { MOST_NODES_DRAWN, nodeLinkScene, northUp, outlineScene, type Scene } from './scene';

/** `features` may hold coordinates. */
export type Drawable = Pick<NodeData, 'graph' | 'ids' | 'features' | 'outlines'>;

export function drawableOf(
  data: Omit<Drawable, 'features'> & { coordinates: Drawable['features'] },
): Drawable {
  return { ...data, features: data.coordinates };
}

/** Positions from columns such as x and y, or longitude and latitude. */
function givenPositions({ features }: Drawable): Positions | undefined {
  const whole = features.filter(({ values }) => values.every(Number.isFinite));
  const axes = coordinateColumns(whole.map(({ name }) => name));
  return axes && northUp(flattened({ x: whole[axes.x].values, y: whole[axes.y].values }, axes.isGeographic));
}

async function sceneFor(data: Drawable, isCountyMap: boolean): Promise<Scene> {
  if (isCountyMap) return (await import('./county-scene')).countyScene(data.ids);
  if (data.outlines) return outlineScene(data.graph, data.outlines);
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
export function useScene(data: Drawable | undefined, isCountyMap = false): Scene | string {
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
