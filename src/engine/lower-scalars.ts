import type { Lanes } from './lanes';
import type { Tensor } from './tensor';

/** Writes scalar tensors, traced from `inputs` by elementwise ops alone, in any form of arithmetic. */
export function lowerScalars<V>(
  lanes: Lanes<V>,
  inputs: ReadonlyMap<Tensor, V>,
  literal: (value: number) => V,
): (scalar: Tensor) => V {
  const values = new Map(inputs);
  const compute = ({ node: { op, inputs: operands } }: Tensor): V => {
    if (op.form.kind === 'literal') return literal(op.form.value);
    if (op.form.kind === 'lanewise') return op.form.formula(lanes, ...operands.map(valueOf));
    throw new Error(`Scalar equations cannot use ${op.name}`);
  };
  const valueOf = (scalar: Tensor): V => {
    const value = values.get(scalar) ?? compute(scalar);
    values.set(scalar, value);
    return value;
  };
  return valueOf;
}
