// Decides which nodes share a loop, and in which order the work runs.
import { nodesBehind, type IsGiven } from '../graph';
import { sameShape } from '../shape';
import type { Node, Tensor } from '../tensor';

/** One kernel node, or elementwise nodes of one shape. */
export interface Unit {
  nodes: Node[];
  /** How many units, at most, must still run after this one. */
  depth: number;
  needs: Set<Unit>;
}

export interface Schedule {
  units: Unit[];
  /** The tensors that must be written to memory. */
  stored: Set<Tensor>;
}

interface Read {
  tensor: Tensor;
  /** The value may come straight from a register, if its node lands in the reader's unit. */
  fusible: boolean;
}

/** A read from memory. It finds the tensor that owns that memory. */
function memoryRead(tensor: Tensor, isGiven: IsGiven): Read[] {
  if (isGiven(tensor)) return [];
  const { op, inputs } = tensor.node;
  if (op.form.kind === 'alias') return memoryRead(inputs[0], isGiven);
  return op.form.kind === 'constant' ? [] : [{ tensor, fusible: false }];
}

function readsOf(node: Node, isGiven: IsGiven): Read[] {
  if (node.op.form.kind !== 'lanewise') return node.inputs.flatMap((input) => memoryRead(input, isGiven));
  return node.inputs.flatMap((tensor) => {
    if (isGiven(tensor)) return [];
    const { kind } = tensor.node.op.form;
    // A loop reads literals and views in place; they take memory only for other readers.
    if (kind === 'literal' || kind === 'view') return readsOf(tensor.node, isGiven);
    if (kind === 'lanewise' && sameShape(tensor.shape, node.outputs[0].shape))
      return [{ tensor, fusible: true }];
    return memoryRead(tensor, isGiven);
  });
}

/** Units in the order of the trace, as far as their needs allow, which keeps values short-lived. */
function inRunningOrder(units: ReadonlySet<Unit>): Unit[] {
  const ordered = new Set<Unit>();
  const visit = (unit: Unit): void => {
    if (ordered.has(unit)) return;
    unit.needs.forEach(visit);
    ordered.add(unit);
  };
  [...units].toReversed().forEach(visit);
  return [...ordered];
}

/**
 * Places each node as late as its readers allow. Elementwise nodes of one shape at one depth form
 * a unit; depth falls along every edge between units, so they cannot form a cycle.
 */
export function schedule(outputs: readonly Tensor[], isGiven: IsGiven): Schedule {
  const results = outputs.flatMap((output) => memoryRead(output, isGiven)).map((read) => read.tensor);
  const depths = new Map(results.map((tensor) => [tensor.node, 0]));
  const unitsByKey = new Map<string, Unit>();
  const unitOf = new Map<Node, Unit>();

  for (const node of nodesBehind(outputs, isGiven).toReversed()) {
    const depth = depths.get(node);
    if (depth === undefined) continue;
    if (node.op.form.kind === 'placeholder')
      throw new Error('A tensor was used outside the step that made it');
    const key = node.op.form.kind === 'kernel' ? `#${node.id}` : `${depth}:${node.outputs[0].shape.join()}`;
    const unit = unitsByKey.get(key) ?? { nodes: [], depth, needs: new Set() };
    unit.nodes.unshift(node);
    unitsByKey.set(key, unit);
    unitOf.set(node, unit);
    for (const { tensor, fusible } of readsOf(node, isGiven)) {
      depths.set(tensor.node, Math.max(depths.get(tensor.node) ?? 0, fusible ? depth : depth + 1));
    }
  }

  const stored = new Set(results);
  for (const [node, unit] of unitOf) {
    for (const { tensor } of readsOf(node, isGiven)) {
      const source = unitOf.get(tensor.node);
      if (!source || source === unit) continue;
      stored.add(tensor);
      unit.needs.add(source);
    }
  }
  return { units: inRunningOrder(new Set(unitOf.values())), stored };
}
