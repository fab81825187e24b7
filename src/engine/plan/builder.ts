import { assign } from '../ops/copy';
import type { Shape } from '../shape';
import { placeholder, type DType, type Tensor } from '../tensor';
import { fuse } from './fuse';
import { layOut } from './memory';
import type { Launch, Plan, Region, Slot, Step, Target } from './plan';
import { schedule } from './schedule';
import { simplify } from './simplify';

/** Turns traced tensors into steps. Ops call it to launch their kernels. */
export class PlanBuilder {
  readonly target: Target;
  /** The regions that must be filled before the first run. */
  readonly constants = new Map<Tensor, Region>();
  private readonly persistent: Slot[] = [];
  private steps: Step[] = [];

  constructor(target: Target) {
    this.target = target;
  }

  wordsPerElement(dtype: DType): number {
    return dtype === 'float' && this.target.precision === 'float64' ? 2 : 1;
  }

  allocate(size: number, dtype: DType = 'float', persistent = false): Region {
    const slot = { dtype, bytesPerElement: 4 * this.wordsPerElement(dtype), size, persistent };
    if (persistent) this.persistent.push(slot);
    return { slot, offset: 0, size };
  }

  launch(launch: Launch): void {
    if (launch.threads > 0) this.steps.push({ kind: 'launch', launch });
  }

  repeat(times: number, buildBody: () => void, until?: Region): void {
    if (times === 0) return;
    const outer = this.steps;
    this.steps = [];
    buildBody();
    outer.push({ kind: 'loop', times, body: this.steps, until });
    this.steps = outer;
  }

  /** Adds the steps that compute `wanted` from the `given` tensors and from constants. A result that takes a step of its own goes to its place in `into`. */
  compute(
    wanted: readonly Tensor[],
    given: ReadonlyMap<Tensor, Region>,
    into: readonly Region[] = [],
  ): Region[] {
    const isGiven = (tensor: Tensor): boolean => given.has(tensor);
    const outputs = simplify(wanted, isGiven, this.target.name);
    const computed = new Map<Tensor, Region>();
    const regionOf = (tensor: Tensor): Region => {
      const known = given.get(tensor) ?? computed.get(tensor);
      if (known) return known;
      const { op, inputs } = tensor.node;
      if (op.form.kind !== 'alias') return this.constant(tensor);
      const source = regionOf(inputs[0]);
      return { slot: source.slot, offset: source.offset + op.form.offset, size: tensor.size };
    };
    const place = (tensor: Tensor): Region => {
      const region = into[outputs.indexOf(tensor)] ?? this.allocate(tensor.size, tensor.dtype);
      computed.set(tensor, region);
      return region;
    };

    const { units, stored } = schedule(outputs, isGiven);
    for (const { nodes } of units) {
      const [{ op, inputs }] = nodes;
      const results = nodes.flatMap((node) => node.outputs);
      if (op.form.kind === 'kernel') {
        const used = results.map((result) => stored.has(result));
        op.form.lower({ plan: this, inputs: inputs.map(regionOf), outputs: results.map(place), used });
      } else {
        const kept = new Map(
          results.filter((result) => stored.has(result)).map((result) => [result, place(result)]),
        );
        if (results[0].size > 0)
          this.steps.push({ kind: 'fusion', fusion: fuse(nodes, kept, { isGiven, regionOf }) });
      }
    }
    return outputs.map(regionOf);
  }

  /** Lets a kernel's lowering use ordinary ops, on inputs of these shapes. No output may share memory with an input. */
  lowerFromOps(
    f: (operands: Tensor[]) => readonly Tensor[],
    shapes: readonly Shape[],
    inputs: readonly Region[],
    outputs: readonly Region[],
  ): void {
    const operands = shapes.map((shape) => placeholder({ shape, dtype: 'float' }));
    const given = new Map(operands.map((operand, i) => [operand, inputs[i]]));
    assign(this, this.compute(f(operands), given, outputs), outputs);
  }

  finish(): Plan {
    const { bytes, addresses } = layOut(this.steps, this.persistent);
    const addressOf = ({ slot, offset }: Region): number =>
      (addresses.get(slot) ?? 0) + offset * slot.bytesPerElement;
    return { target: this.target, steps: this.steps, bytes, persistent: this.persistent, addressOf };
  }

  private constant(tensor: Tensor): Region {
    const region = this.constants.get(tensor) ?? this.allocate(tensor.size, tensor.dtype, true);
    this.constants.set(tensor, region);
    return region;
  }
}
