import { dependence } from './graph';
import { add } from './ops/elementwise';
import { identity } from './ops/layout';
import { sameShape, showShape } from './shape';
import { full, zeros, type Tensor } from './tensor';
import { leavesOf, mapTree, withLeaves, type Tree } from './tree';

/** Reverse mode: the cotangents of `sources` given those of `outputs`. `undefined` stands for zero. */
export function backpropagate(
  outputs: readonly Tensor[],
  seeds: readonly (Tensor | undefined)[],
  sources: readonly Tensor[],
): (Tensor | undefined)[] {
  const { nodes, dependent } = dependence(outputs, sources);
  const totals = new Map<Tensor, Tensor>();
  const isNeeded = (tensor: Tensor): boolean => tensor.dtype === 'float' && dependent.has(tensor);
  const accumulate = (tensor: Tensor, cotangent: Tensor | undefined): void => {
    if (!cotangent || !isNeeded(tensor)) return;
    if (!sameShape(tensor.shape, cotangent.shape)) {
      throw new Error(`A cotangent of ${showShape(cotangent.shape)} for ${showShape(tensor.shape)}`);
    }
    const earlier = totals.get(tensor);
    totals.set(tensor, earlier ? add(earlier, cotangent) : cotangent);
  };

  outputs.forEach((output, i) => accumulate(output, seeds[i]));
  for (const { op, inputs, outputs: results } of nodes.toReversed()) {
    const cotangents = results.map((result) => totals.get(result));
    if (!op.gradient || !cotangents.some(Boolean)) continue;
    const pulled = op.gradient({ inputs, outputs: results, cotangents, needed: inputs.map(isNeeded) });
    inputs.forEach((input, i) => accumulate(input, pulled[i]));
  }
  return sources.map((source) => totals.get(source));
}

/** f(x), and the function that maps a cotangent v to vᵀ ∂f/∂x. */
export function vjp<X extends Tree, Y extends Tree>(
  f: (x: X) => Y,
  x: X,
): { value: Y; pull: (cotangent: Y) => X } {
  // Fresh nodes, so that a use of x which f closes over counts as a constant.
  const marked = mapTree(x, identity);
  const value = f(marked);
  const pull = (cotangent: Y): X => {
    const sources = leavesOf(marked);
    const pulled = backpropagate(leavesOf(value), leavesOf(cotangent), sources);
    return withLeaves(
      x,
      sources.map((source, i) => pulled[i] ?? zeros(source.shape)),
    );
  };
  return { value, pull };
}

export function valueAndGrad<X extends Tree>(f: (x: X) => Tensor): (x: X) => { value: Tensor; gradient: X } {
  return (x) => {
    const { value, pull } = vjp(f, x);
    if (value.size !== 1) throw new Error(`grad needs a scalar, not ${showShape(value.shape)}`);
    return { value, gradient: pull(full(value.shape, 1)) };
  };
}

/** The gradient of a scalar function. It is built from ops, so it can be differentiated again. */
export function grad<X extends Tree>(f: (x: X) => Tensor): (x: X) => X {
  return (x) => valueAndGrad(f)(x).gradient;
}
