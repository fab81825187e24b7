// The structure of a sparse pattern as part of a program's state, so that it can be replaced between steps.
import productShader from '../../../shaders/message-passing/sparse-product.wgsl?raw';
import { indices, type KernelContext, type Tensor } from '../../engine';
import { launchNeighbourSum } from './neighbour-sum';
import { SEGMENT, segmentsOf } from './pattern';

/** Laid out as a pattern's tensors, with room for so many entries. */
export function emptyStructure(rows: number, entries: number): Tensor[] {
  return [rows + 1, entries, rows + 1, Math.ceil(entries / SEGMENT), rows].map((length) =>
    indices(new Uint32Array(length)),
  );
}

export function padded(given: ArrayLike<number>, size: number): Float64Array {
  const values = new Float64Array(size);
  values.set(given);
  return values;
}

/** For a structure with room for `entries`. A spare segment falls past the end of row 0, and sums nothing. */
export function structureValues(
  rowStart: Uint32Array,
  column: ArrayLike<number>,
  entries: number,
): Float64Array[] {
  const [segmentStart, segmentRow, rowOrder] = segmentsOf(rowStart);
  return [
    new Float64Array(rowStart),
    padded(column, entries),
    new Float64Array(segmentStart),
    padded(segmentRow, Math.ceil(entries / SEGMENT)),
    new Float64Array(rowOrder),
  ];
}

/** The kernel of a product whose inputs are the block, the entries' values and the structure. */
export function productKernel(
  width: number,
  isUnweighted = false,
): { kind: 'kernel'; lower: (context: KernelContext) => void } {
  return {
    kind: 'kernel',
    lower: ({ plan, inputs: [x, values, ...structure], outputs: [sums] }) =>
      launchNeighbourSum(plan, { shader: productShader, structure, values, isUnweighted, x, width, sums }),
  };
}
