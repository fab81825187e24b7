// The marginal likelihood of y = x + N(0, σ²) under the intrinsic prior with precision κ L, L = D − A.
// With r = κσ², B = L + m / r, M known values and C components that hold one, it is, up to a constant,
//   ½ [(M − C) log κ − M log r − log det B − κ E],   E = min over x of xᵀ L x + Σ m (y − x)² / r.
// So the costly parts, log det B and E, depend on r alone.
import { isLargeGraph, type GraphOperators } from '../../../blocks/graph-operators';
import { componentsOf, neighboursOf, reachesKnown, type Graph } from '../../../data/graph';
import {
  add,
  column,
  compile,
  div,
  mul,
  rademacher,
  randomKey,
  sqrt,
  sub,
  zeros,
  type Backend,
  type Program,
  type Tensor,
  type Values,
} from '../../../engine';
import {
  ConjugateGradients,
  lanczos,
  lanczosRule,
  probesFor,
  SolverOnCall,
  sparseProduct,
  type LanczosBands,
} from '../../../kernels';

const LANCZOS_STEPS = 40;

/** The likelihood of a small graph is flat, so the same noise would move its peak further. */
export function probeCount(nodes: number): number {
  return nodes < 500 ? 240 : probesFor(nodes, 24);
}

export interface Candidate {
  kappa: number;
  noiseSd: number;
  logLikelihood: number;
}

export interface Likelihood extends Disposable {
  /** At r = κσ² and the given κ, or without one at the best κ for that r. */
  at: (ratio: number, kappa?: number) => Promise<Candidate>;
}

export async function compileLikelihood(
  backend: Backend,
  graph: Graph,
  { size, adjacency, degrees, laplacian }: GraphOperators,
  observed: { y: Float64Array; mask: Float64Array },
  seed: number,
): Promise<Likelihood> {
  const { y } = observed;
  // An isolated node has no prior to test its value against.
  const mask = observed.mask.map((value, node) => (neighboursOf(graph, node).length > 0 ? value : 0));
  const { component } = componentsOf(graph);
  const knownCount = mask.reduce((total, value) => total + value);
  const freedom = knownCount - new Set(component.filter((_, node) => mask[node])).size;
  // A component without a known value would make B singular. A constant ridge there adds a constant.
  const ridge = reachesKnown(
    graph,
    mask.map((value) => value || NaN),
  ).map((reaches, node) => (1 - reaches) * degrees[node]);
  const blank = zeros([size, 1]);

  // log det B = Σ log B_ii + tr log(S B S) with S = diag(B)^-½. The probes are the same for every r,
  // so that their error largely cancels between candidates.
  const compileQuadrature = (): Promise<Program<Tensor, LanczosBands>> =>
    compile(backend, blank, (extra) => {
      const scale = div(1, sqrt(add(column(degrees), extra)));
      const probes = rademacher(randomKey(seed, 'likelihood probes'), [size, probeCount(size)]);
      return {
        state: extra,
        output: lanczos(
          (v) => sub(v, mul(scale, sparseProduct(adjacency, mul(scale, v)))),
          probes,
          LANCZOS_STEPS,
        ),
      };
    });
  // On a large graph, only the program at work is held.
  const isLean = isLargeGraph(graph);
  const held = isLean ? undefined : await compileQuadrature();
  const bandsAt = async (extra: Float64Array): Promise<Values<LanczosBands>> => {
    const quadrature = held ?? (await compileQuadrature());
    using _ = held ? undefined : quadrature;
    quadrature.write((state) => state, extra);
    await quadrature.run();
    return await quadrature.output();
  };
  const solver = new SolverOnCall(
    blank,
    (inputs) =>
      ConjugateGradients.compile(
        backend,
        inputs,
        [size, 1],
        (extra) => ({
          // The unknown is x − y, which keeps its accuracy where the noise is tiny.
          apply: (v) => add(laplacian(v), mul(extra, v)),
          residual: (v) => sub(mul(laplacian(add(v, column(y))), -1), mul(extra, v)),
          diagonal: add(column(degrees), extra),
        }),
        { precise: true },
      ),
    isLean,
  );

  const at = async (ratio: number, given?: number): Promise<Candidate> => {
    const extra = mask.map((value, node) => value / ratio + ridge[node]);
    const { nodes, weights } = lanczosRule(await bandsAt(extra));
    // tr(S B S − I) = 0, so that term can be taken out of the estimate along with its noise.
    const logDet =
      nodes.reduce(
        (total, node, i) => total + weights[i] * (Math.log(Math.max(node, 1e-9)) - (node - 1)),
        0,
      ) + extra.reduce((total, value, node) => total + Math.log(degrees[node] + value), 0);

    solver.set((inputs) => inputs, extra);
    const { x: shift } = await solver.use((compiled) => compiled.solve({ tolerance: 1e-5 }));
    // At the minimum, E = Σ m y (y − x) / r.
    const energy = shift.reduce((total, value, node) => total + (mask[node] * (-value * y[node])) / ratio, 0);
    // Constant data would send κ to infinity, and data without two connected values says nothing of it.
    const kappa = given ?? (freedom > 0 ? freedom / Math.max(energy, 1e-6) : 1);
    const logLikelihood =
      (freedom * Math.log(kappa) - knownCount * Math.log(ratio) - logDet - kappa * energy) / 2;
    return { kappa, noiseSd: Math.sqrt(ratio / kappa), logLikelihood };
  };
  return {
    at,
    [Symbol.dispose]: () => [held, solver].forEach((resource) => resource?.[Symbol.dispose]()),
  };
}
