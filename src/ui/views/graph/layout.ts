// Positions for a graph that comes without any: pivot MDS (Brandes and Pich, 2006), then forces.
import { forceLink, forceManyBody, forceSimulation, forceX, forceY, mean } from 'd3';
import { edgeCount, edgesOf, type Graph } from '../../../data/graph';
import { hopsFrom } from '../../../data/hops';
import type { Positions } from '../../../data/network/positions';
import { dot } from '../../../data/vectors';

const PIVOTS = 30;
/** Nodes times ticks: a few seconds' work. */
const FORCE_BUDGET = 400_000;

/** Steps from one node to each other. Another component is one step beyond the furthest node. */
function distancesFrom(graph: Graph, root: number): Float64Array {
  const distances = hopsFrom(graph, root);
  const beyond = distances.reduce((furthest, distance) => Math.max(furthest, distance)) + 1;
  return distances.map((distance) => (distance < 0 ? beyond : distance));
}

/** The projection on the leading principal direction, which is then removed from the columns. */
function takePrincipalAxis(columns: Float64Array[]): Float64Array {
  let axis = columns[0].map((_, node) => Math.sin(1 + node * node));
  let size = 0;
  for (let turn = 0; turn < 30; turn++) {
    const weights = columns.map((column) => dot(column, axis));
    const image = axis.map((_, node) =>
      columns.reduce((total, column, j) => total + weights[j] * column[node], 0),
    );
    size = Math.sqrt(dot(image, image));
    axis = image.map((value) => value / (size || 1));
  }
  for (const column of columns) {
    const share = dot(column, axis);
    axis.forEach((value, node) => (column[node] -= share * value));
  }
  return axis.map((value) => value * size ** 0.25);
}

function pivotMds(graph: Graph): Positions {
  const count = Math.min(PIVOTS, graph.size);
  const squares = Array.from({ length: count }, (_, i) => {
    const column = distancesFrom(graph, Math.floor((i * graph.size) / count)).map(
      (distance) => distance ** 2,
    );
    const centre = mean(column) ?? 0;
    return column.map((value) => value - centre);
  });
  const rowMeans = squares[0].map((_, node) => mean(squares, (column) => column[node]) ?? 0);
  const centred = squares.map((column) => column.map((value, node) => value - rowMeans[node]));
  return { x: takePrincipalAxis(centred), y: takePrincipalAxis(centred) };
}

export function layOutGraph(graph: Graph): Positions {
  const start = pivotMds(graph);
  const ticks = Math.min(300, Math.floor(FORCE_BUDGET / (graph.size + edgeCount(graph) / 30)));
  if (ticks < 30) return start;

  const spread = (15 * graph.size) / (Math.sqrt(dot(start.x, start.x)) || 1);
  // The offsets part nodes that have the same distances to every pivot.
  const nodes = Array.from(start.x, (x, node) => ({
    x: spread * x + 5 * Math.cos(node),
    y: spread * start.y[node] + 5 * Math.sin(node),
  }));
  const edges = edgesOf(graph);
  const links = edges.source.map((source, edge) => ({ source, target: edges.target[edge] }));
  forceSimulation(nodes)
    .stop()
    .alphaDecay(1 - 0.005 ** (1 / ticks))
    .force('links', forceLink(links))
    .force('repulsion', forceManyBody().strength(-40).theta(1.1))
    .force('x', forceX().strength(0.025))
    .force('y', forceY().strength(0.06))
    .tick(ticks);
  return { x: Float64Array.from(nodes, (node) => node.x), y: Float64Array.from(nodes, (node) => node.y) };
}
