import { add, div, expm1, mul, neg, sqrt, square, sub } from './ops/elementwise';
import { zeros, type Operand, type Tensor } from './tensor';
import { leavesOf, mapTree, zerosLike, type Tree } from './tree';

export type AdamState<Parameters extends Tree> = {
  parameters: Parameters;
  firstMoment: Parameters;
  secondMoment: Parameters;
  steps: Tensor;
};

export interface AdamOptions {
  rate: Operand;
  beta1?: number;
  beta2?: number;
  epsilon?: number;
}

export function adamStart<Parameters extends Tree>(parameters: Parameters): AdamState<Parameters> {
  const none = zerosLike(parameters);
  return { parameters, firstMoment: none, secondMoment: none, steps: zeros([]) };
}

/** One step of Adam (Kingma and Ba, 2015) down the gradient: θ ← θ − rate · m̂ / (√v̂ + ε). */
export function adamStep<Parameters extends Tree>(
  state: AdamState<Parameters>,
  gradient: Parameters,
  { rate, beta1 = 0.9, beta2 = 0.999, epsilon = 1e-8 }: AdamOptions,
): AdamState<Parameters> {
  const g = leavesOf(gradient);
  const firstMoment = mapTree(state.firstMoment, (m, i) => add(mul(m, beta1), mul(g[i], 1 - beta1)));
  const secondMoment = mapTree(state.secondMoment, (v, i) =>
    add(mul(v, beta2), mul(square(g[i]), 1 - beta2)),
  );

  const steps = add(state.steps, 1);
  const warmedUp = (beta: number): Operand => (beta === 0 ? 1 : neg(expm1(mul(steps, Math.log(beta))))); // 1 − βᵗ
  const stepSize = div(rate, warmedUp(beta1));
  const varianceScale = div(1, warmedUp(beta2));
  const [m, v] = [firstMoment, secondMoment].map(leavesOf);
  const parameters = mapTree(state.parameters, (value, i) =>
    sub(value, div(mul(stepSize, m[i]), add(sqrt(mul(v[i], varianceScale)), epsilon))),
  );
  return { parameters, firstMoment, secondMoment, steps };
}
