import { useMemo } from 'react';
import { buildGraph, edgesOf, type Graph } from '../../data/graph';
import type { View } from '../../data/views/view';
import { nodeLinkScene, SCENE, type Scene } from '../views/graph/scene';
import { useScene, type Drawable } from '../views/graph/use-scene';

/** Of the width, for each view. */
const SHARE = 0.4;

const graphOf = ({ graph, features }: View): Graph =>
  graph ?? buildGraph(features.length, { source: [], target: [] }).graph;

/** Features without a graph are spread like the seeds of a sunflower. */
function drawable(view: View): Drawable {
  const along = (name: string, wave: (angle: number) => number): Drawable['features'][number] => ({
    name,
    values: Float64Array.from(view.features, (_, k) => Math.sqrt(k) * wave(2.39996 * k)),
  });
  return {
    graph: graphOf(view),
    ids: view.features,
    features: view.graph ? [] : [along('x', Math.cos), along('y', Math.sin)],
  };
}

function stretched(values: Float64Array, from: number, length: number): number[] {
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  return Array.from(values, (value) => from + length * (high > low ? (value - low) / (high - low) : 0.5));
}

/** Both views side by side, with the second's features numbered after the first's; or a sentence on why there is no scene yet. */
export function useTwoScenes(views: readonly View[] | undefined): Scene | string {
  const drawables = useMemo(() => views?.map(drawable), [views]);
  const [left, right] = [useScene(drawables?.[0]), useScene(drawables?.[1])];
  return useMemo(() => {
    if (typeof left === 'string') return left;
    if (typeof right === 'string') return right;
    const [first, second] = (drawables ?? []).map(({ graph }) => edgesOf(graph));
    const [source, target] = (['source', 'target'] as const).map((end) => [
      ...first[end],
      ...second[end].map((node) => node + left.x.length),
    ]);
    const width = SHARE * SCENE.width;
    return nodeLinkScene(buildGraph(left.x.length + right.x.length, { source, target }).graph, {
      x: Float64Array.from([
        ...stretched(left.x, 0, width),
        ...stretched(right.x, SCENE.width - width, width),
      ]),
      y: Float64Array.from([left.y, right.y].flatMap((y) => stretched(y, 0, SCENE.height))),
    });
  }, [left, right, drawables]);
}
