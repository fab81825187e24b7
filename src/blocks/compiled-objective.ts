import { compile, valueAndGrad, zeros, type Backend, type Tensor, type Tree, type Values } from '../engine';
import type { Objective } from '../data/lbfgs';

export interface CompiledObjective<Inputs extends Tree> extends Disposable {
  evaluate: Objective;
  setInputs: (inputs: Values<Inputs>) => void;
}

/** A loss and its gradient for an optimiser on the host, in the back end's highest precision. */
export async function compileObjective<Inputs extends Tree>(
  backend: Backend,
  size: number,
  inputs: Inputs,
  loss: (x: Tensor, inputs: Inputs) => Tensor,
): Promise<CompiledObjective<Inputs>> {
  const program = await compile(
    backend,
    { x: zeros([size]), inputs },
    (state) => ({ state, output: valueAndGrad((x: Tensor) => loss(x, state.inputs))(state.x) }),
    { precise: true },
  );
  return {
    async evaluate(x) {
      program.write((state) => state.x, x);
      await program.run();
      const { value, gradient } = await program.output();
      return { value: value[0], gradient };
    },
    setInputs: (values) => program.assign((state) => state.inputs, values),
    [Symbol.dispose]: () => program[Symbol.dispose](),
  };
}
