// A symmetric matrix whose pattern is part of a program's state, so that it can be replaced between steps.
import productShader from '../../../shaders/message-passing/sparse-product.wgsl?raw';
import type { Graph } from '../../data/graph';
import { indices, pullback, trace, zeros, type KernelContext, type Tensor, type Values } from '../../engine';
import { launchNeighbourSum } from './neighbour-sum';
import { SEGMENT, segmentsOf } from './pattern';

/** `structure` is laid out as a pattern's tensors, with unused room at the end. */
export type GraphSlot = { values: Tensor; structure: Tensor[] };

/** A graph without edges, with room for `capacity` entries: two for each edge. */
export function emptySlot(size: number, capacity: number): GraphSlot {
  const lengths = [size + 1, capacity, size + 1, Math.ceil(capacity / SEGMENT), size];
  return { values: zeros([capacity]), structure: lengths.map((length) => indices(new Uint32Array(length))) };
}

/** What to assign to the slot for it to hold the graph. A spare segment falls past the end of row 0, and sums nothing. */
export function slotValues(slot: GraphSlot, { rowStart, neighbour, weight }: Graph): Values<GraphSlot> {
  const padded = (given: ArrayLike<number>, { size }: Tensor): Float64Array => {
    const values = new Float64Array(size);
    values.set(given);
    return values;
  };
  return {
    values: padded(weight, slot.values),
    structure: [rowStart, neighbour, ...segmentsOf(rowStart)].map((part, i) =>
      padded(part, slot.structure[i]),
    ),
  };
}

/** A x, for x [nodes, width]. Since A is symmetric, it is its own adjoint. No gradient reaches its entries. */
export function slotProduct(slot: GraphSlot, block: Tensor): Tensor {
  const lower = ({ plan, inputs: [x, values, ...structure], outputs: [sums] }: KernelContext): void =>
    launchNeighbourSum(plan, {
      shader: productShader,
      structure,
      values,
      x,
      width: block.shape[1],
      sums,
    });
  const gradient = pullback((g) => [slotProduct(slot, g)]);
  return trace(
    { name: 'slotProduct', form: { kind: 'kernel', lower }, gradient },
    [block, slot.values, ...slot.structure],
    block.shape,
  );
}
