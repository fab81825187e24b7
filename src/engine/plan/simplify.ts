// Rewrites a trace so that it does less work, and gives the same bits.
import { nodesBehind, type IsGiven } from '../graph';
import { sameShape, stridesOf, type Shape } from '../shape';
import { applyOp, full, trace, type Node, type Tensor } from '../tensor';
import type { BackendName } from './plan';

/** Where the elements of a tensor lie in the memory of `source`. */
interface Window {
  source: Tensor;
  offset: number;
  strides: readonly number[];
}

const longAxes = (shape: Shape): number[] => shape.flatMap((length, axis) => (length === 1 ? [] : [axis]));

/** The same window through one that is in between. `undefined` if an axis would cross one of the inner window's. */
function through({ source, offset, strides }: Window, shape: Shape, inner: Window): Window | undefined {
  const flat = stridesOf(source.shape);
  const start = flat.map((stride, axis) => Math.floor(offset / stride) % source.shape[axis]);
  const composed: number[] = [];
  for (const [i, stride] of strides.entries()) {
    const axis = longAxes(source.shape).find((candidate) => flat[candidate] === stride);
    if (stride === 0 || shape[i] === 1) composed.push(0);
    else if (axis === undefined || start[axis] + shape[i] > source.shape[axis]) return undefined;
    else composed.push(inner.strides[axis]);
  }
  const skipped = start.reduce((total, index, axis) => total + index * inner.strides[axis], 0);
  return { source: inner.source, offset: inner.offset + skipped, strides: composed };
}

class Simplifier {
  private readonly isGiven: IsGiven;
  private readonly backend: BackendName;
  private readonly replacements = new Map<Tensor, Tensor>();
  private readonly known = new Map<string, Tensor>();
  private readonly numbers = new Map<object, number>();

  constructor(isGiven: IsGiven, backend: BackendName) {
    this.backend = backend;
    this.isGiven = isGiven;
  }

  replacementOf(tensor: Tensor): Tensor {
    return this.replacements.get(tensor) ?? tensor;
  }

  visit(node: Node): void {
    const results = this.rewritten(node);
    node.outputs.forEach((output, i) => this.isGiven(output) || this.replacements.set(output, results[i]));
  }

  private rewritten({ op, inputs: operands, outputs }: Node): readonly Tensor[] {
    const { form } = op;
    const inputs = operands.map((operand) => this.replacementOf(operand));
    if (form.kind === 'placeholder' || form.kind === 'constant') return outputs;
    if (form.kind === 'kernel' && !op.isFixedByShapes) return applyOp(op, inputs, outputs);
    const [{ shape, dtype }] = outputs;
    if (form.kind === 'literal') return [this.literal(shape, form.value)];
    if (form.kind === 'alias' || form.kind === 'view') {
      const strides = form.kind === 'view' ? form.strides : stridesOf(shape);
      return [this.opened({ source: inputs[0], offset: form.offset, strides }, shape)];
    }
    const unchanged = this.unchangedOperand(op.name, inputs);
    if (unchanged && sameShape(unchanged.shape, shape)) return [unchanged];
    const what = form.kind === 'lanewise' ? this.numberOf(form.formula) : op.name;
    const mayFactor = form.kind === 'kernel' && form.takesFactors && this.backend === 'wasm';
    const read = (mayFactor && this.factorsOf(inputs[0])) || inputs;
    return [this.once(`${what} ${dtype}`, read, shape, () => trace(op, read, shape, dtype))];
  }

  /** The factors of a product, if that spares storing it: at least one must lie in memory already. */
  private factorsOf(product: Tensor): readonly Tensor[] | undefined {
    const { op, inputs } = product.node;
    if (this.isGiven(product) || (op.name !== 'mul' && op.name !== 'square')) return undefined;
    const factors = op.name === 'mul' ? inputs : [inputs[0], inputs[0]];
    const isInMemory = (factor: Tensor): boolean =>
      this.isGiven(factor) || ['kernel', 'constant', 'alias'].includes(factor.node.op.form.kind);
    return factors.every(({ size }) => size === product.size) && factors.some(isInMemory)
      ? factors
      : undefined;
  }

  /** The x of x · 1, x / 1 and stopGradient(x). */
  private unchangedOperand(name: string, [a, b]: readonly Tensor[]): Tensor | undefined {
    if (name === 'stopGradient') return a;
    if ((name === 'mul' || name === 'div') && this.valueOf(b) === 1) return a;
    return name === 'mul' && this.valueOf(a) === 1 ? b : undefined;
  }

  /** A tensor that reads the window without a copy in between, if it can. */
  private opened(window: Window, shape: Shape): Tensor {
    const { source, offset, strides } = window;
    const value = this.valueOf(source);
    if (value !== undefined) return this.literal(shape, value);
    const flat = stridesOf(shape);
    const isContiguous = longAxes(shape).every((axis) => strides[axis] === flat[axis]);
    if (isContiguous && offset === 0 && sameShape(shape, source.shape)) return source;
    const { op, inputs } = source.node;
    if (!this.isGiven(source) && source.size > 0 && op.form.kind === 'view') {
      const direct = through(window, shape, { ...op.form, source: inputs[0] });
      if (direct) return this.opened(direct, shape);
    }
    const form = isContiguous
      ? ({ kind: 'alias', offset } as const)
      : ({ kind: 'view', offset, strides } as const);
    return this.once(JSON.stringify(form), [source], shape, () =>
      trace({ name: form.kind, form }, [source], shape, source.dtype),
    );
  }

  private valueOf(tensor: Tensor): number | undefined {
    const { form } = tensor.node.op;
    return form.kind === 'literal' && !this.isGiven(tensor) ? form.value : undefined;
  }

  private literal(shape: Shape, value: number): Tensor {
    return this.once(`=${Object.is(value, -0) ? '-0' : value}`, [], shape, () => full(shape, value));
  }

  private once(what: string, inputs: readonly Tensor[], shape: Shape, make: () => Tensor): Tensor {
    const key = `${what}(${inputs.map((input) => this.numberOf(input)).join()})${shape.join()}`;
    const tensor = this.known.get(key) ?? make();
    this.known.set(key, tensor);
    return tensor;
  }

  private numberOf(thing: object): number {
    const number = this.numbers.get(thing) ?? this.numbers.size;
    this.numbers.set(thing, number);
    return number;
  }
}

/** Computes what is traced twice once, drops products with 1, turns a view of a view into one, and a sum of products into dot products. */
export function simplify(outputs: readonly Tensor[], isGiven: IsGiven, backend: BackendName): Tensor[] {
  const simplifier = new Simplifier(isGiven, backend);
  for (const node of nodesBehind(outputs, isGiven)) simplifier.visit(node);
  return outputs.map((output) => simplifier.replacementOf(output));
}
