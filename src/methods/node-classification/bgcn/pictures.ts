import { edgesOf, type Graph } from '../../../data/graph';
import { variablesOf, type Resumable } from '../../../engine';
import type { ClassProblem, FilmFrame, Labels } from '../../../tasks/node-classification/types';
import type { Picture } from '../../../tasks/pictures';
import { membersOf } from '../../../tasks/node-classification/labels';

const MOST_CELLS = 60;
const FILM_FRAMES = 6;
const MOST_CLASSES_NAMED = 10;

/** The two adjacency matrices with the nodes sorted by class. Neighbouring rows share a cell. */
export function adjacencyPictures(
  { graph, classes }: ClassProblem,
  inferred: Graph,
  labels: Labels,
): Picture[] {
  const side = Math.min(graph.size, MOST_CELLS);
  const members = membersOf(labels, classes.length);
  const cellOf = new Uint32Array(graph.size);
  members.flat().forEach((node, rank) => (cellOf[node] = Math.floor((rank * side) / graph.size)));
  const named = classes.map((name, k) => `${name} (${members[k].length})`).join(', ');
  const order = `Nodes are sorted by predicted class${classes.length > MOST_CLASSES_NAMED ? '' : `: ${named}`}.`;
  const pictureOf = (title: string, { rowStart, neighbour, weight }: Graph, caption: string): Picture => {
    const values = new Float64Array(side * side);
    for (let node = 0; node < graph.size; node++)
      for (let entry = rowStart[node]; entry < rowStart[node + 1]; entry++)
        values[cellOf[node] * side + cellOf[neighbour[entry]]] += weight[entry];
    return {
      title,
      xLabel: 'nodes, by class',
      yLabel: 'nodes, by class',
      caption,
      frames: [{ matrix: { values, columns: side, label: 'edge weight' } }],
    };
  };
  return [
    pictureOf('Observed adjacency', graph, order),
    pictureOf(
      'Inferred adjacency',
      inferred,
      'The graph of the latest epoch, in the same order. Weight off the diagonal blocks joins different classes.',
    ),
  ];
}

/** Keeps a few of the graphs that training draws, evenly spaced and with the last among them. */
export function drawRecorder(epochs: number): Resumable & {
  record: (epoch: number, graph: Graph, labels: Labels) => void;
  frames: () => FilmFrame[];
} {
  const gap = Math.ceil(epochs / FILM_FRAMES);
  const kept = { frames: [] as FilmFrame[] };
  return {
    ...variablesOf(kept),
    record(epoch, graph, labels) {
      if (epoch === 0 || (epochs - 1 - epoch) % gap === 0)
        kept.frames.push({
          label: `draw ${epoch + 1}`,
          labels,
          edges: { ...edgesOf(graph), weight: undefined },
        });
    },
    frames: () => [...kept.frames],
  };
}
