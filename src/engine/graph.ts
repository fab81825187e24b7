import { applyOp, type Node, type Tensor } from './tensor';

export type IsGiven = (tensor: Tensor) => boolean;

/** The nodes that compute `outputs`, inputs first. The search stops at tensors that are `given`. */
export function nodesBehind(outputs: readonly Tensor[], given: IsGiven): Node[] {
  const found = new Set<Node>();
  const pending = [...outputs];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (given(next) || found.has(next.node)) continue;
    found.add(next.node);
    pending.push(...next.node.inputs);
  }
  return [...found].toSorted((a, b) => a.id - b.id);
}

export interface Dependence {
  /** The nodes on a path from a source to an output, inputs first. */
  nodes: Node[];
  /** The sources and the outputs of those nodes. */
  dependent: Set<Tensor>;
}

export function dependence(outputs: readonly Tensor[], sources: readonly Tensor[]): Dependence {
  const dependent = new Set(sources);
  // Nothing traced before the first source can depend on one.
  const first = Math.min(...sources.map((source) => source.node.id));
  const candidates = nodesBehind(outputs, (tensor) => tensor.node.id < first || dependent.has(tensor));
  const nodes = candidates.filter((node) => {
    const depends = node.inputs.some((input) => dependent.has(input));
    if (depends) for (const output of node.outputs) dependent.add(output);
    return depends;
  });
  return { nodes, dependent };
}

/** Traces `outputs` again with `replacements` standing where `parameters` stood. */
export function replay(
  outputs: readonly Tensor[],
  parameters: readonly Tensor[],
  replacements: readonly Tensor[],
): Tensor[] {
  const copies = new Map(parameters.map((parameter, i) => [parameter, replacements[i]]));
  const copyOf = (tensor: Tensor): Tensor => copies.get(tensor) ?? tensor;
  for (const node of nodesBehind(outputs, (tensor) => copies.has(tensor))) {
    if (node.inputs.length === 0) continue;
    applyOp(node.op, node.inputs.map(copyOf), node.outputs).forEach((copy, i) => {
      copies.set(node.outputs[i], copy);
    });
  }
  return outputs.map(copyOf);
}
