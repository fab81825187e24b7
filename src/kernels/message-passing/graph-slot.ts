// A symmetric matrix whose pattern is part of a program's state, so that it can be replaced between steps.
import type { Graph } from '../../data/graph';
import { pullback, trace, zeros, type Tensor, type Values } from '../../engine';
import { emptyStructure, padded, productKernel, structureValues } from './replaceable';

/** `structure` is laid out as a pattern's tensors, with unused room at the end. */
export type GraphSlot = { values: Tensor; structure: Tensor[] };

/** A graph without edges, with room for `capacity` entries: two for each edge. */
export function emptySlot(size: number, capacity: number): GraphSlot {
  return { values: zeros([capacity]), structure: emptyStructure(size, capacity) };
}

/** What to assign to the slot for it to hold the graph. */
export function slotValues(
  { values: { size } }: GraphSlot,
  { rowStart, neighbour, weight }: Graph,
): Values<GraphSlot> {
  return { values: padded(weight, size), structure: structureValues(rowStart, neighbour, size) };
}

/** A x, for x [nodes, width]. Since A is symmetric, it is its own adjoint. No gradient reaches its entries. */
export function slotProduct(slot: GraphSlot, block: Tensor): Tensor {
  const gradient = pullback((g) => [slotProduct(slot, g)]);
  return trace(
    { name: 'slotProduct', form: productKernel(block.shape[1]), gradient },
    [block, slot.values, ...slot.structure],
    block.shape,
  );
}
