// Neighbour sampling: each node's rows of S and S², cut down to a few nodes.
import { neighbourhoodsOf } from '../../../blocks/graph-networks/inputs';
import type { Graph } from '../../../data/graph';
import { evaluate, wasmBackend, zeros, type HostRandom, type Tensor, type Values } from '../../../engine';

/** All are [nodes, width]. A row lists the node itself, then its sample. Unused places have the weight 0. */
export type Neighbourhoods = {
  nodes: Tensor;
  /** Entries of S. */
  once: Tensor;
  /** Entries of S². */
  twice: Tensor;
};

export interface Limits {
  neighbours: number;
  secondNeighbours: number;
}

export interface Sampler {
  empty: Neighbourhoods;
  draw: (random: HostRandom) => Values<Neighbourhoods>;
}

/** Up to `count` of them, without replacement. It reorders the list. */
function sampleOf(nodes: number[], count: number, random: HostRandom): number[] {
  for (let k = 0; k < count && nodes.length > count; k++) {
    const other = Math.floor(random.uniform(k, nodes.length));
    [nodes[k], nodes[other]] = [nodes[other], nodes[k]];
  }
  return nodes.slice(0, count);
}

/** S keeps the degrees of the whole graph, and a ring's sample is scaled to the weight of the whole ring. */
export async function samplerOf(graph: Graph, { neighbours, secondNeighbours }: Limits): Promise<Sampler> {
  const { size } = graph;
  const { pattern, values } = neighbourhoodsOf(graph).symmetric;
  const { rowStart, column } = pattern;
  const entries = await evaluate(wasmBackend('float64'), values);
  const width = Math.min(size, 1 + neighbours + secondNeighbours);

  const draw: Sampler['draw'] = (random) => {
    const [nodes, once, twice] = [0, 1, 2].map(() => new Float64Array(size * width));
    const [rowOfS, rowOfSquare] = [0, 1].map(() => new Float64Array(size));
    const metFrom = new Int32Array(size).fill(-1);
    for (let i = 0; i < size; i++) {
      const [near, far]: number[][] = [[], []];
      for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
        const j = column[entry];
        [metFrom[j], rowOfS[j], rowOfSquare[j]] = [i, entries[entry], 0];
        if (j !== i) near.push(j);
      }
      for (const middle of [i, ...near]) {
        for (let entry = rowStart[middle]; entry < rowStart[middle + 1]; entry++) {
          const j = column[entry];
          if (metFrom[j] !== i) {
            metFrom[j] = i;
            rowOfS[j] = rowOfSquare[j] = 0;
            far.push(j);
          }
          rowOfSquare[j] += rowOfS[middle] * entries[entry];
        }
      }
      let place = i * width;
      const addRing = (ring: number[], limit: number): void => {
        const sample = sampleOf(ring, limit, random);
        const weighted = (row: Float64Array): number[] => {
          const [whole, part] = [ring, sample].map((list) => list.reduce((total, j) => total + row[j], 0));
          return sample.map((j) => part && (row[j] * whole) / part);
        };
        nodes.set(sample, place);
        once.set(weighted(rowOfS), place);
        twice.set(weighted(rowOfSquare), place);
        place += sample.length;
      };
      addRing([i], 1);
      addRing(near, neighbours);
      addRing(far, secondNeighbours);
    }
    return { nodes, once, twice };
  };
  return {
    empty: { nodes: zeros([size, width]), once: zeros([size, width]), twice: zeros([size, width]) },
    draw,
  };
}
