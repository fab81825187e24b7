// The graph data sets of the reproductions.
import { unzipSync } from 'fflate';
import { numbersOf, readNpy } from '../../src/data/formats/npy';
import { buildGraph } from '../../src/data/graph';
import type { LoadedData } from '../../src/notebook/load-data';
import { nodeRegression } from '../../src/tasks/node-regression';
import type { NodeRegression } from '../../src/tasks/node-regression/types';
import { localFile } from './local-file';
import { loadSource } from './notebooks';

export interface NumericArray {
  shape: number[];
  /** Row-major. */
  values: Float64Array;
}

export type GraphData = LoadedData<NodeRegression> & { arrays?: Record<string, NumericArray> };

/** Graphs, masks and true posteriors that only a prepared file gives exactly as the paper had them. */
const PREPARED = {
  layers1: { bytes: 172_564, sha256: '02a5f7460e26f71c3fdab980b1ed54bf79a51c16cbc8dbd4ba1105756b035ced' },
  layers2: { bytes: 172_564, sha256: 'd84a95fae398c9c1f8b7c6a95a345f8929d9f54c9c5f8efc03487255f0fad12e' },
  layers3: { bytes: 172_564, sha256: '8ffc67205e1db7f78764e9cbb3c1ccc2823899c5424f3e55601a30f492dcee59' },
  california: {
    bytes: 1_747_014,
    sha256: '00296daa7eedfbcfb267b9b6b43fa286e1081f21c185b50a47f74ac48fc4decc',
  },
};

export function catalogGraph(id: string): Promise<GraphData> {
  return loadSource(nodeRegression, { kind: 'catalog', id });
}

function columnOf({ shape, values }: NumericArray, column: number): Float64Array {
  return Float64Array.from({ length: shape[0] }, (_, row) => values[row * shape[1] + column]);
}

export async function preparedGraph(name: keyof typeof PREPARED): Promise<GraphData> {
  const bytes = await localFile(name, PREPARED[name]);
  const arrays = Object.fromEntries(
    Object.entries(unzipSync(bytes)).map(([member, content]) => {
      const array = readNpy({ name: member, bytes: content });
      return [member.replace('.npy', ''), { shape: [array.rows, array.columns], values: numbersOf(array) }];
    }),
  );
  const { edges, y, observed, weights, features } = arrays;
  const nodes = [...y.values.keys()];
  const { graph } = buildGraph(nodes.length, {
    source: columnOf(edges, 0),
    target: columnOf(edges, 1),
    weight: weights?.values,
  });
  const columns = Array.from({ length: features?.shape[1] ?? 0 }, (_, j) => ({
    name: `feature ${j + 1}`,
    values: columnOf(features, j),
  }));
  return {
    data: {
      graph,
      ids: nodes.map(String),
      target: { name: 'y', values: y.values },
      features: columns,
      warnings: [],
    },
    split: { heldOut: nodes.filter((node) => !observed.values[node]) },
    arrays,
  };
}
