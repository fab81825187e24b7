import { counted } from '../../data/errors';
import type { NodeData } from '../../data/network/node-data';
import { coordinateColumns } from '../../data/network/positions';
import type { Column } from '../../data/table/numbers';
import type { NodePrediction } from '../../tasks/node-regression/types';
import { evenSample, MOST_DOTS, neighbourhood, subgraph } from '../views/graph/part';
import { MOST_NODES_DRAWN } from '../views/graph/scene';

/** The nodes that the maps show: all of them, unless there are too many. */
export interface ShownPart {
  data: NodeData;
  /** The number in the whole graph of a shown node. */
  nodeAt: (place: number) => number;
  /** From a value for each node to one for each shown node. */
  pick: <Values extends Float64Array | Uint8Array>(values: Values) => Values;
  note?: string;
}

export function shownPart(whole: NodeData): ShownPart {
  const { graph, ids, target, features, outlines } = whole;
  if (graph.size <= MOST_NODES_DRAWN)
    return { data: whole, nodeAt: (node) => node, pick: (values) => values };
  const isPlaced = coordinateColumns(features.map(({ name }) => name)) !== undefined;
  const nodes = isPlaced ? evenSample(graph.size, MOST_DOTS) : neighbourhood(graph);
  const pick = <Values extends Float64Array | Uint8Array>(values: Values): Values =>
    values.slice(0, nodes.length).map((_, place) => values[nodes[place]]) as Values;
  const pickColumn = (column: Column): Column => ({ ...column, values: pick(column.values) });
  return {
    data: {
      graph: subgraph(graph, nodes),
      ids: nodes.map((node) => ids[node]),
      target: pickColumn(target),
      features: features.map(pickColumn),
      outlines: outlines && { ...outlines, shapes: nodes.map((node) => outlines.shapes[node]) },
      warnings: [],
    },
    nodeAt: (place) => nodes[place],
    pick,
    note: `The maps show ${isPlaced ? 'an even sample' : 'a neighbourhood'} of ${counted(nodes.length, 'node')}. The scores and the predictions are for all ${graph.size.toLocaleString('en-US')}.`,
  };
}

export function shownPrediction({ pick }: ShownPart, { mean, sd, samples }: NodePrediction): NodePrediction {
  return { mean: pick(mean), sd: pick(sd), samples: samples?.map(pick), warnings: [] };
}
