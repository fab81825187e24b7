// Node copying: each node takes the observed neighbours of a random node of its class.
import { buildGraph, neighboursOf, type Graph } from '../../../data/graph';
import { HostRandom, together, variablesOf } from '../../../engine';
import { likeliest, membersOf } from '../../../tasks/node-classification/labels';
import type { Labels } from '../../../tasks/node-classification/types';
import { neighbourClasses } from './classes';
import { corePairs, edgeLists } from './edge-lists';
import type { Inference } from './inference';
import { drawRecorder } from './pictures';
import type { CopyingSettings } from '.';

export interface Copying {
  labels: Labels;
  classes: number;
  copyChance: number;
}

export function copiedGraph(
  graph: Graph,
  { labels, classes, copyChance }: Copying,
  random: HostRandom,
): Graph {
  const members = membersOf(labels, classes);
  const [source, target, weight]: number[][] = [[], [], []];
  for (let node = 0; node < graph.size; node++) {
    const peers = members[labels[node]];
    const copied = random.uniform() < copyChance ? peers[Math.floor(random.uniform(0, peers.length))] : node;
    for (let entry = graph.rowStart[copied]; entry < graph.rowStart[copied + 1]; entry++) {
      source.push(node);
      target.push(graph.neighbour[entry]);
      weight.push(graph.weight[entry]);
    }
  }
  return buildGraph(graph.size, { source, target, weight }).graph;
}

/** `reach` [nodes, classes] is the share of each class that is linked to a node. `chance` is that of an edge in a draw. */
export function copyingChances(
  graph: Graph,
  { labels, classes, copyChance }: Copying,
): { reach: Float64Array; chance: (a: number, b: number) => number } {
  const members = membersOf(labels, classes);
  const reach = neighbourClasses(graph, labels, classes).map(
    (count, at) => count / Math.max(1, members[at % classes].length),
  );
  return {
    reach,
    chance(a, b) {
      const kept = neighboursOf(graph, a).includes(b) ? 1 - copyChance : 0;
      const lacks = (from: number, to: number): number =>
        1 - kept - copyChance * reach[to * classes + labels[from]];
      return 1 - lacks(a, b) * lacks(b, a);
    },
  };
}

export function copyingInference({ copyChance, inferredEpochs }: CopyingSettings): Inference {
  return async function* ({ graph, classes: { length: classes } }, probabilities, { seed }) {
    yield 'Copying neighbourhoods';
    const random = new HostRandom(seed, 'graphs');
    const recorder = drawRecorder(inferredEpochs);
    const copying = { labels: likeliest(probabilities, classes), classes, copyChance };
    return {
      ...together(random, recorder, variablesOf(copying)),
      predictsOn: 'observed',
      async draw(epoch, onDrawn) {
        if (onDrawn) copying.labels = likeliest(onDrawn, classes);
        const drawn = copiedGraph(graph, copying, random);
        recorder.record(epoch, drawn, copying.labels);
        return drawn;
      },
      film: () => ({
        title: 'Graphs drawn by copying',
        caption:
          'Each node has the neighbours of a random node of its colour. Every epoch trains on a new draw.',
        slider: 'Draw',
        frames: recorder.frames(),
      }),
      lists() {
        const { reach, chance } = copyingChances(graph, copying);
        return edgeLists(graph, corePairs(graph.size, reach), 'probability', chance);
      },
      [Symbol.dispose]() {},
    };
  };
}
