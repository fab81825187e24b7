import { sameShape, showShape } from './shape';
import { Tensor, tensor, zeros } from './tensor';

/** Tensors nested in arrays and plain objects. Declare such records with `type`, not `interface`. */
export type Tree = Tensor | undefined | readonly Tree[] | { readonly [name: string]: Tree };

/** A tree with each tensor replaced by a `Leaf`. */
export type Mapped<T, Leaf> = T extends Tensor
  ? Leaf
  : T extends undefined
    ? undefined
    : T extends readonly (infer Item)[]
      ? Mapped<Item, Leaf>[]
      : { [Name in keyof T]: Mapped<T[Name], Leaf> };

/** A tree with each tensor replaced by its row-major values. */
export type Values<T> = Mapped<T, Float64Array>;

function walk(tree: unknown, visit: (leaf: Tensor | Float64Array) => unknown): unknown {
  if (tree instanceof Tensor || tree instanceof Float64Array) return visit(tree);
  if (Array.isArray(tree)) return tree.map((child) => walk(child, visit));
  if (typeof tree !== 'object' || tree === null) return tree;
  // Sorted, so that two records with the same names line up however they were written.
  const entries = Object.entries(tree).toSorted(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([name, child]) => [name, walk(child, visit)]));
}

export function leavesOf(tree: Tree): Tensor[] {
  const leaves: Tensor[] = [];
  walk(tree, (leaf) => leaves.push(leaf as Tensor));
  return leaves;
}

/** The arrays of some `Values`, in the order of `leavesOf`. */
export function arraysOf(values: unknown): Float64Array[] {
  const arrays: Float64Array[] = [];
  walk(values, (leaf) => arrays.push(leaf as Float64Array));
  return arrays;
}

export function withValues<T extends Tree, Leaf>(tree: T, leaves: readonly Leaf[]): Mapped<T, Leaf> {
  let next = 0;
  return walk(tree, () => leaves[next++]) as Mapped<T, Leaf>;
}

export function withLeaves<T extends Tree>(tree: T, leaves: readonly Tensor[]): T {
  let next = 0;
  return walk(tree, () => leaves[next++]) as T;
}

export function mapTree<T extends Tree>(tree: T, transform: (leaf: Tensor, index: number) => Tensor): T {
  return withLeaves(tree, leavesOf(tree).map(transform));
}

export function zerosLike<T extends Tree>(tree: T): T {
  return mapTree(tree, ({ shape }) => zeros(shape));
}

/** Refuses a state whose shapes change from one step to the next. */
export function assertSameTypes(what: string, before: readonly Tensor[], after: readonly Tensor[]): void {
  const same =
    before.length === after.length &&
    before.every((leaf, i) => sameShape(leaf.shape, after[i].shape) && leaf.dtype === after[i].dtype);
  if (same) return;
  const [from, to] = [before, after].map((leaves) => leaves.map((leaf) => showShape(leaf.shape)).join(' '));
  throw new Error(`${what} changes shape from ${from} to ${to}`);
}

/** Values that were read back, as constants with the shapes of `like`. */
export function constantsLike<T extends Tree>(like: T, values: Values<T>): T {
  const arrays = arraysOf(values);
  return mapTree(like, ({ shape, dtype }, i) => tensor(arrays[i], shape, dtype));
}
