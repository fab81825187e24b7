import { compile, zeros, type Backend } from '../../../engine';
import type { FilterProblem, Surface } from '../../../tasks/filtering/types';
import { evenlySpaced } from '../../../tasks/pictures';
import { learnedOf, lossOf, OPTIMISERS, valueAt } from '../learning';

const SIDE = 25;
const STEPS_OF_A_ROUTE = 60;
/** Around the routes, in the optimiser's units. */
const MARGIN = 0.7;

/** The log-likelihood around both optimisers' routes, in the first two learned parameters. The others stay at their best. */
export async function likelihoodSurface(problem: FilterProblem, backend: Backend): Promise<Surface> {
  const learned = learnedOf(problem.model).slice(0, 2);
  const paths: Record<string, Float64Array[]> = { gradient: [], em: [] };
  for (const [name, optimise] of Object.entries(OPTIMISERS))
    for await (const { x } of optimise(problem, backend, STEPS_OF_A_ROUTE)) paths[name].push(x);
  const grids = learned.map((_, i) => {
    const visited = Object.values(paths).flatMap((path) => path.map((x) => x[i]));
    return Array.from(evenlySpaced(Math.min(...visited) - MARGIN, Math.max(...visited) + MARGIN, SIDE));
  });

  const best = paths.gradient[paths.gradient.length - 1];
  const loss = lossOf(problem);
  using program = await compile(backend, zeros([best.length]), (x) => ({ state: x, output: loss(x) }), {
    precise: true,
  });
  const logLikelihoods: number[] = [];
  for (const [first, second] of grids[0].flatMap((a) => grids[1].map((b) => [a, b]))) {
    program.write((x) => x, [first, second, ...best.subarray(2)]);
    await program.run();
    logLikelihoods.push(-(await program.output())[0]);
  }
  return {
    axes: learned.map((parameter, i) => ({
      name: parameter.name,
      isLogarithmic: parameter.isPositive,
      values: grids[i].map((x) => valueAt(parameter, x)),
    })),
    logLikelihoods,
    routes: Object.fromEntries(
      Object.entries(paths).map(([name, path]) => [
        name,
        path.map((x) => learned.map((parameter, i) => valueAt(parameter, x[i]))),
      ]),
    ),
  };
}
