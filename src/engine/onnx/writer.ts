// Turns a trace into the nodes of an ONNX graph. What depends on no input becomes a constant.
import { nodesBehind } from '../graph';
import type { Precision } from '../lanes';
import { sameShape, type Shape } from '../shape';
import { placeholder, zeros, type Node, type Tensor } from '../tensor';
import { onnxLanes } from './lanes';
import { ExportError } from './network';
import { ELEMENT_TYPES, type ElementType, type NodeProto, type TensorProto, type ValueProto } from './proto';
import type { OnnxAttributes, OnnxGraph, OnnxLoop, OnnxValue } from './rule';

export class GraphWriter implements OnnxGraph {
  nodes: NodeProto[] = [];
  /** Constants whose values are at hand. */
  readonly constants: TensorProto[] = [];
  /** Constants that the engine has yet to compute, with their names. */
  readonly folded = new Map<Tensor, string>();
  private readonly precision: Precision;
  /** The tensors that depend on an input. */
  private readonly names = new Map<Tensor, string>();
  private readonly independent = new Set<Node>();
  private readonly small = new Map<string, string>();
  private count = 0;

  constructor(precision: Precision) {
    this.precision = precision;
  }

  bind(input: Tensor, name: string): void {
    this.names.set(input, name);
  }

  typeOf({ dtype }: Tensor): ElementType {
    return dtype === 'uint' ? 'int32' : this.precision;
  }

  /** Writes whatever these still need, and gives their names. */
  write(values: readonly OnnxValue[]): string[] {
    const tensors = values.filter((value) => typeof value !== 'string');
    const nodes = nodesBehind(
      tensors,
      (tensor) => this.names.has(tensor) || this.independent.has(tensor.node),
    );
    const read = new Set([...tensors, ...nodes.flatMap((node) => node.inputs)]);
    for (const node of nodes) {
      if (!node.inputs.some((input) => this.names.has(input))) {
        this.independent.add(node);
        continue;
      }
      const used = node.outputs.map((output) => read.has(output));
      const results = [this.translate(node, used)].flat().map((result, i) => (used[i] ? result : undefined));
      const names = this.write(results.filter((result) => result !== undefined));
      node.outputs.filter((_, i) => results[i]).forEach((output, i) => this.names.set(output, names[i]));
    }
    return values.map((value) =>
      typeof value === 'string' ? value : (this.names.get(value) ?? this.constant(value)),
    );
  }

  node(type: string, inputs: readonly OnnxValue[], attributes?: OnnxAttributes): string {
    const node = { type, inputs: this.write(inputs), outputs: [this.newName()], attributes };
    this.nodes.push(node);
    return node.outputs[0];
  }

  integers(values: readonly number[]): string {
    return this.smallConstant('int64', [values.length], values);
  }

  cast(value: OnnxValue, to: ElementType): string {
    return this.node('Cast', [value], { to: ELEMENT_TYPES[to] });
  }

  asIndices(values: OnnxValue): string {
    return this.cast(values, 'int32');
  }

  reshape(value: OnnxValue, shape: Shape): string {
    return this.node('Reshape', [value, this.integers(shape)], shape.includes(0) ? { allowzero: 1 } : {});
  }

  scatter(start: Tensor, rows: OnnxValue, values: Tensor, reduction: 'add' | 'max'): string {
    const asColumn = values.shape.map((length, axis) => (axis === 0 ? length : 1));
    const places = this.expand(this.reshape(rows, asColumn), values.shape);
    return this.node('ScatterElements', [start, places, values], { reduction });
  }

  loop({ length, reverse, initial, tables: given, step }: OnnxLoop): string[] {
    // Scan counts its steps by its tables.
    const tables = given.length > 0 ? given : [zeros([length, 1])];
    const inputs = this.write([...initial, ...tables]);
    const rows = tables.map(({ shape, dtype }) => ({ shape: shape.slice(1), dtype }));
    const parameters = [...initial, ...rows].map(placeholder);
    const results = step(parameters.slice(0, initial.length + given.length));
    const described = (tensor: Tensor, name: string): ValueProto => ({
      name,
      type: this.typeOf(tensor),
      shape: tensor.shape,
    });

    const outer = this.nodes;
    this.nodes = [];
    const names = parameters.map(() => this.newName());
    parameters.forEach((parameter, i) => this.bind(parameter, names[i]));
    const body = {
      name: this.newName(),
      inputs: parameters.map((parameter, i) => described(parameter, names[i])),
      outputs: this.write(results).map((name, i) => described(results[i], this.node('Identity', [name]))),
      nodes: this.nodes,
    };
    this.nodes = outer;

    const outputs = results.map(() => this.newName());
    const backwards = {
      scan_input_directions: tables.map(() => 1),
      ...(results.length > initial.length && {
        scan_output_directions: results.slice(initial.length).map(() => 1),
      }),
    };
    const attributes = { body, num_scan_inputs: tables.length, ...(reverse && backwards) };
    this.nodes.push({ type: 'Scan', inputs, outputs, attributes });
    return [...outputs];
  }

  private translate(
    { op, inputs, outputs: [output] }: Node,
    used: boolean[],
  ): OnnxValue | (OnnxValue | undefined)[] {
    if (op.onnx) return op.onnx(this, inputs, used);
    if (op.form.kind === 'alias') return this.reshape(inputs[0], output.shape);
    if (op.form.kind === 'lanewise')
      return op.form.formula(
        onnxLanes(this, this.precision, (value) => this.scalar(value)),
        ...this.write(inputs),
      );
    throw new ExportError(`the op ${op.name} acts on an input, and has no form in ONNX`);
  }

  /** A value that is repeated is stored once. */
  private constant(tensor: Tensor): string {
    const { op, inputs } = tensor.node;
    if (op.form.kind === 'literal') {
      const scalar = this.scalar(op.form.value);
      return sameShape(tensor.shape, []) ? scalar : this.expand(scalar, tensor.shape);
    }
    if (op.name === 'broadcast') return this.expand(inputs[0], tensor.shape);
    const name = this.folded.get(tensor) ?? this.newName();
    this.folded.set(tensor, name);
    return name;
  }

  private expand(value: OnnxValue, shape: Shape): string {
    return this.node('Expand', [value, this.integers(shape)]);
  }

  private scalar(value: number): string {
    return this.smallConstant(this.precision, [], [value]);
  }

  private smallConstant(type: ElementType, shape: Shape, values: readonly number[]): string {
    const key = `${type} ${values.join()}`;
    const known = this.small.get(key);
    if (known) return known;
    const name = this.newName();
    this.small.set(key, name);
    this.constants.push({ name, type, shape, values });
    return name;
  }

  private newName(): string {
    return `_${this.count++}`;
  }
}
