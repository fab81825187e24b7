// Two ways to give α and L on a grid: as free numbers, or from two CNNs that read the potentials.
import { applyPerceptron, newPerceptron, type Dense } from '../../../../blocks/graph-networks/layers';
import { add, exp, full, HostRandom, reshape, tensor, zeros, type Tensor } from '../../../../engine';
import { segmentSoftmax, SparsePattern, sparseProduct } from '../../../../kernels';
import type { Family, MixtureTensors } from '../learner';
import { cellsAround, type Ising } from './grid';

/** A kernel of 11 by 11. */
const KERNEL_REACH = 5;
const FILTERS = 128;
/** log L starts by falling this much for each cell of distance: near mean field's L = I, where no gradient would reach it. */
const FALL_OFF = 3;
const LARGEST_MEAN = 0.999;

function patternOf(lists: readonly number[][], columns: number): SparsePattern {
  const rowStart = new Uint32Array(lists.length + 1);
  lists.forEach((list, i) => (rowStart[i + 1] = rowStart[i] + list.length));
  return new SparsePattern(rowStart, Uint32Array.from(lists.flat()), columns);
}

const squaresOf = ({ side, field }: Ising, reach: number): number[][] =>
  Array.from(field, (_, cell) => cellsAround(side, cell, reach));

export function gridPattern(ising: Ising, reach: number): SparsePattern {
  const lists = squaresOf(ising, reach).map((cells) => cells.filter((cell) => cell >= 0));
  return patternOf(lists, lists.length);
}

function mixtureFrom(pattern: SparsePattern, side: number, logAlpha: Tensor, scores: Tensor): MixtureTensors {
  const nearness = Float64Array.from(pattern.column, (j, entry) => {
    const i = pattern.row[entry];
    return -FALL_OFF * Math.hypot((i % side) - (j % side), Math.floor(i / side) - Math.floor(j / side));
  });
  return { alpha: exp(logAlpha), borrowing: segmentSoftmax(pattern, add(scores, tensor(nearness))) };
}

/** It starts near mean field, whose mean spins are given. */
export function freeFamily(ising: Ising, reach: number, means: Float64Array): Family<Tensor[]> {
  const pattern = gridPattern(ising, reach);
  const logShares = [...means].flatMap((mean) =>
    [-1, 1].map((spin) => Math.log((1 + spin * LARGEST_MEAN * mean) / 2)),
  );
  return {
    pattern,
    start: [tensor(logShares, [means.length, 2]), zeros([pattern.column.length])],
    mixture: ([logAlpha, scores]) => mixtureFrom(pattern, ising.side, logAlpha, scores),
  };
}

/** For each cell, the field and the couplings to the right and below, of every cell under the kernel. */
function patches(ising: Ising): Tensor {
  const { side, coupling, field } = ising;
  const potentials = (cell: number): number[] =>
    cell < 0
      ? [0, 0, 0]
      : [field[cell], (cell + 1) % side > 0 ? coupling : 0, cell + side < field.length ? coupling : 0];
  const rows = squaresOf(ising, KERNEL_REACH).map((cells) => cells.flatMap(potentials));
  return tensor(rows.flat(), [rows.length, rows[0].length]);
}

/** The input never changes, so a convolution is a dense layer on its patches. */
export function convolutionalFamily(ising: Ising, reach: number, seed: number): Family<Dense[][]> {
  const pattern = gridPattern(ising, reach);
  const input = patches(ising);
  const random = new HostRandom(seed, 'filters');
  const places = squaresOf(ising, reach).flat();
  const onGrid = [...places.keys()].filter((place) => places[place] >= 0).map((place) => [place]);
  const picking = { pattern: patternOf(onGrid, places.length), values: full([onGrid.length], 1) };
  return {
    pattern,
    start: [2, (2 * reach + 1) ** 2].map((outputs) =>
      newPerceptron([input.shape[1], FILTERS, outputs], random),
    ),
    mixture(networks) {
      const [logAlpha, scores] = networks.map((layers) => applyPerceptron(layers, input));
      const kept = sparseProduct(picking, reshape(scores, [places.length, 1]));
      return mixtureFrom(pattern, ising.side, logAlpha, reshape(kept, [onGrid.length]));
    },
  };
}
