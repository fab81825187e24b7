import { useMemo } from 'react';
import { buildGraph } from '../../data/graph';
import type { SensorLayout } from '../../data/sensors/sensors';
import { stepOf } from '../../data/series/step';
import type { Scene } from '../views/graph/scene';
import { useScene, type Drawable } from '../views/graph/use-scene';

const FEWEST_TILES = 16;

/** Sites with neither a position nor a graph stand in a ring. */
function drawable({ sites, graph, positions }: SensorLayout): Drawable {
  const round = (wave: (angle: number) => number): Float64Array =>
    Float64Array.from(sites, (_, k) => wave((2 * Math.PI * k) / sites.length));
  const places = positions ?? (graph ? undefined : { x: round(Math.sin), y: round(Math.cos) });
  return {
    graph: graph ?? buildGraph(sites.length, { source: [], target: [] }).graph,
    ids: [...sites],
    features: Object.entries(places ?? {}).map(([name, values]) => ({ name, values })),
  };
}

/** Sites that fill a lattice are drawn as its tiles. */
function tiled(scene: Scene): Scene {
  const [columns, rows] = [scene.x, scene.y].map((values) => Float64Array.from(new Set(values)).toSorted());
  if (
    scene.x.length < FEWEST_TILES ||
    Math.min(columns.length, rows.length) < 2 ||
    columns.length * rows.length !== scene.x.length
  )
    return scene;
  const [width, height] = [columns, rows].map((places) => stepOf(places) + 0.6);
  return {
    x: scene.x,
    y: scene.y,
    shapes: Array.from(
      scene.x,
      (x, site) => `M${x - width / 2},${scene.y[site] - height / 2}h${width}v${height}h${-width}Z`,
    ),
  };
}

export function useSiteScene(layout: SensorLayout | undefined): Scene | string {
  const scene = useScene(useMemo(() => layout && drawable(layout), [layout]));
  return useMemo(() => (typeof scene === 'string' ? scene : tiled(scene)), [scene]);
}
