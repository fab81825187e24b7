// The two forms that log det(I + ρ B) takes once B's spectrum is summarised. Both are differentiable in ρ.
import seriesShader from '../../../shaders/logdet/power-series.wgsl?raw';
import quadratureShader from '../../../shaders/logdet/quadrature.wgsl?raw';
import { mul, pullback, reshape, sum, tensor, trace, type KernelContext, type Tensor } from '../../engine';
import twin from './sums.as?wasm';

const NODES_PER_PART = 64;

/** Order 0 is S₀ = Σ w log(1 + ρλ); order n is Sₙ = Σ w (λ / (1 + ρλ))ⁿ. So S₀′ = S₁ and Sₙ′ = −n Sₙ₊₁. */
export function quadratureSum(at: Tensor, rule: { nodes: Tensor; weights: Tensor }, order = 0): Tensor {
  const count = rule.nodes.size;
  const parts = Math.ceil(count / NODES_PER_PART);
  const lower = ({ plan, inputs: [rho, nodes, weights], outputs: [partials] }: KernelContext): void =>
    plan.launch({
      shader: quadratureShader,
      threads: partials.size,
      twin: [twin, 'quadrature'],
      args: { rho, nodes, weights, partials, size: at.size, count, parts, order },
    });
  const inParts = trace(
    { name: 'quadrature', form: { kind: 'kernel', lower } },
    [at, rule.nodes, rule.weights],
    [at.size, parts],
  );
  const gradient = pullback((g, [, rho]) => [
    undefined,
    mul(mul(g, order === 0 ? 1 : -order), quadratureSum(rho, rule, order + 1)),
  ]);
  // The slope belongs to the total, so it is attached after the parts are added.
  const total = reshape(sum(inParts, 1), at.shape);
  return trace(
    { name: 'quadratureSum', form: { kind: 'alias', offset: 0 }, gradient },
    [total, at],
    at.shape,
  );
}

/** Σ_k coefficients[k] ρᵏ. */
export function powerSeries(at: Tensor, coefficients: readonly number[]): Tensor {
  const lower = ({ plan, inputs, outputs: [result] }: KernelContext): void =>
    plan.launch({
      shader: seriesShader,
      threads: at.size,
      twin: [twin, 'powerSeries'],
      args: { rho: inputs[0], coefficients: inputs[1], result, size: at.size, terms: coefficients.length },
    });
  const derivative = coefficients.slice(1).map((coefficient, k) => (k + 1) * coefficient);
  const gradient = pullback((g, [rho]) => [mul(g, powerSeries(rho, derivative))]);
  return trace(
    { name: 'powerSeries', form: { kind: 'kernel', lower }, gradient },
    [at, tensor(coefficients)],
    at.shape,
  );
}
