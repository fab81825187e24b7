// A Gaussian field with the fixed precision κ (D − A) + ε I. κ and the noise maximise the marginal likelihood.
import { GaussianField, type FieldSystem } from '../../../blocks/gaussian-field';
import {
  graphOperators,
  incidence,
  isLargeGraph,
  sparseProductProbe,
  type GraphOperators,
} from '../../../blocks/graph-operators';
import { predictNodes } from '../../../blocks/node-prediction';
import { standardScaling, toModelUnits } from '../../../blocks/scaling';
import { reachesKnown } from '../../../data/graph';
import {
  add,
  addAll,
  column,
  mul,
  normal,
  split,
  sqrt,
  sub,
  zeros,
  type Probe,
  type Tensor,
} from '../../../engine';
import { sparseProduct } from '../../../kernels';
import type { NodeModel, NodeProblem } from '../../../tasks/node-regression/types';
import { learn, remember } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import type { IgmrfSettings } from '.';
import { compileLikelihood, probeCount, type Candidate } from './likelihood';

/** The posterior precision is P = κ L + diag(pull + ridge), and its mean solves P x = pull · y. */
type Inputs = { pull: Tensor; ridge: Tensor; y: Tensor };

function posteriorSystem(operators: GraphOperators, kappa: number): FieldSystem<Inputs> {
  const { laplacian, degrees, size } = operators;
  return ({ pull, ridge, y }, draws) => {
    const prior = (x: Tensor): Tensor => add(mul(kappa, laplacian(x)), mul(ridge, x));
    const diagonal = addAll(mul(kappa, column(degrees)), pull, ridge);
    const apply = (x: Tensor): Tensor => add(prior(x), mul(pull, x));
    if (!draws) return { apply, diagonal, residual: (x) => sub(mul(pull, sub(y, x)), prior(x)) };
    // L = B Bᵀ, so a draw for each edge and one for each node make a right side with covariance P.
    const residual = (x: Tensor): Tensor => {
      const B = incidence(operators);
      const [edgeKey, nodeKey] = split(draws.key);
      const fromEdges = mul(
        Math.sqrt(kappa),
        sparseProduct(B, normal(edgeKey, [B.pattern.columns, draws.width])),
      );
      const fromNodes = mul(sqrt(add(pull, ridge)), normal(nodeKey, [size, draws.width]));
      return sub(add(fromEdges, fromNodes), apply(x));
    };
    return { apply, diagonal, residual };
  };
}

function logSpaced(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => from * (to / from) ** (i / (count - 1)));
}

function candidatesFor(search: IgmrfSettings['search']): [ratio: number, kappa?: number][] {
  if (search === 'profile') return logSpaced(1e-3, 1e3, 25).map((ratio) => [ratio]);
  return [0.001, 0.01, 0.1, 1].flatMap((noiseSd) =>
    logSpaced(0.01, 1000, 20).map((kappa): [number, number] => [kappa * noiseSd ** 2, kappa]),
  );
}

export function probe({ graph }: NodeProblem): Probe {
  return sparseProductProbe(graph, probeCount(graph.size));
}

export async function* fit(
  { graph, known }: NodeProblem,
  settings: IgmrfSettings,
  context: FitContext,
): Fitting<NodeModel> {
  const { backend, seed, keep } = context;
  const isProfile = settings.search === 'profile';
  const standard = remember(context, 'scaling', () => standardScaling(known));
  const scaling = isProfile ? standard : { ...standard, scale: 1 };
  const operators = graphOperators(graph, settings.weighted ? (isProfile ? 'relative' : 'as-given') : 'none');

  const candidates = candidatesFor(settings.search);
  const { kappa, noiseSd } = yield* learn(context, 'parameters', async function* () {
    using likelihood = await compileLikelihood(backend, graph, operators, toModelUnits(known, scaling), seed);
    const tried: Candidate[] = [];
    for (const [step, candidate] of candidates.entries()) {
      yield { phase: 'Searching the likelihood', step, steps: candidates.length };
      tried.push(await likelihood.at(...candidate));
    }
    return tried.reduce((best, next) => (next.logLikelihood > best.logLikelihood ? next : best));
  });

  const blank = zeros([graph.size, 1]);
  const field = keep(
    await GaussianField.compile(
      backend,
      { pull: blank, ridge: blank, y: blank },
      graph.size,
      posteriorSystem(operators, kappa),
      { isLean: isLargeGraph(graph) },
    ),
  );
  const predict: NodeModel['predict'] = async (values, effort, samples) => {
    const { y, mask } = toModelUnits(values, scaling);
    const reaches = reachesKnown(graph, values);
    const pull = mask.map((value) => value / noiseSd ** 2);
    // Stranded nodes are answered without the field; pinning them keeps the system well conditioned.
    const ridge = reaches.map((reach) => (reach ? settings.epsilon : kappa));
    field.set([(inputs) => inputs.y, y], [(inputs) => inputs.pull, pull], [(inputs) => inputs.ridge, ridge]);
    const posterior = await field.posterior(settings.posteriorSamples, seed, effort === 'draft', samples);
    return predictNodes(posterior, { graph, known: values, scaling, noiseSd });
  };
  return {
    model: { predict },
    steps: candidates.length,
    values: { kappa: kappa / scaling.scale ** 2, noiseSd: noiseSd * scaling.scale },
  };
}
