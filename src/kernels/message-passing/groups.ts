// Items that each belong to one of some rows, such as the ends of pairs to atoms. Which they belong to is part of a
// program's state, so that it can be replaced between steps. Reading and summing are adjoint, and both only gather.
import { full, indices, pullback, trace, type Tensor, type Values } from '../../engine';
import { sumInto, take } from '../dense/selection';
import { emptyStructure, productKernel, structureValues } from './replaceable';
import { gatherRows } from './sparse';

/** `structure` is laid out as a pattern's tensors, with a row's items as its columns. */
export type Groups = { rowOf: Tensor; structure: Tensor[] };

/** To be assigned before use. */
export function emptyGroups(items: number, rows: number): Groups {
  return { rowOf: indices(new Uint32Array(items)), structure: emptyStructure(rows, items) };
}

/** Groups that need nothing sorted beforehand, and are slower: `rowOf` holds floats. An export takes them as an input. */
export function unsortedGroups(rowOf: Tensor, rows: number): Groups {
  return { rowOf, structure: [indices(new Uint32Array(rows + 1))] };
}

export function groupValues(rowOf: Float64Array, rows: number): Values<Groups> {
  const rowStart = new Uint32Array(rows + 1);
  for (const row of rowOf) rowStart[row + 1]++;
  for (let row = 0; row < rows; row++) rowStart[row + 1] += rowStart[row];
  const [next, items] = [rowStart.slice(), new Float64Array(rowOf.length)];
  for (let item = 0; item < rowOf.length; item++) items[next[rowOf[item]]++] = item;
  return { rowOf, structure: structureValues(rowStart, items, rowOf.length) };
}

/** [rows, width] → [items, width] */
export function toItems(groups: Groups, byRow: Tensor): Tensor {
  if (groups.rowOf.dtype === 'float') return take(byRow, groups.rowOf);
  return gatherRows(byRow, groups.rowOf, (g) => sumByRow(groups, g));
}

/** [items, width] → [rows, width] */
export function sumByRow(groups: Groups, byItem: Tensor): Tensor {
  const [items, width] = byItem.shape;
  const rows = groups.structure[0].size - 1;
  if (groups.rowOf.dtype === 'float') return sumInto(byItem, groups.rowOf, rows);
  return trace(
    { name: 'sumByRow', form: productKernel(width, true), gradient: pullback((g) => [toItems(groups, g)]) },
    [byItem, full([items], 1), ...groups.structure],
    [rows, width],
  );
}
