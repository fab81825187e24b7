import { counted, InputError } from '../../../data/errors';
import { constantsLike, type Probe, type Values } from '../../../engine';
import type { ForecastModel, ForecastProblem } from '../../../tasks/network-forecast/types';
import type { Picture } from '../../../tasks/pictures';
import { mapYields } from '../../map-yields';
import { carry, learn } from '../../memory';
import type { FitContext, Fitting, Progress } from '../../method';
import { watchTraining } from '../../training';
import { compileForecaster, ROWS_AT_ONCE, type Forecaster } from './forecaster';
import { graphModel, subsetSizes, type GraphModel, type Parameters } from './model';
import { graphForecastOnnx } from './onnx';
import { graphPictures, likelyEdges, switchPicture, wrongEdges, type History } from './pictures';
import { compileTraining } from './training';
import type { GraphLearningSettings } from '.';

const MOST_SITES = 1000;
/** With their gradients, this many numbers fit a plan. */
const MOST_NUMBERS = 80_000_000;
/** The filter ends in a tanh, and takes readings as they are. */
const LARGEST_FILTERED = 10;
const REPORTS = 20;
const STEPS_PER_PAUSE = 50;
const GRAPH_DRAWS = { draft: 50, full: 1000 };

export function check(
  { file, sites: { length: sites }, arcs, values, horizon }: ForecastProblem,
  settings: GraphLearningSettings,
): void {
  const { sampler, predictor, mode, graph, scorer, batch, width, history, points, perLayer, graphDraws } =
    settings;
  if (sites < 2 || sites > MOST_SITES)
    throw new InputError(
      `${file}: sparse-graph-learning takes 2 to ${MOST_SITES} sites, and this has ${sites}. Use flow-forecast or persistence.`,
    );
  if (!arcs && (graph === 'given' || (mode === 'identification' && predictor !== 'filter')))
    throw new InputError(
      `${file}: ${graph === 'given' ? 'graph=given' : 'identification for a network'} needs a file of edges`,
    );
  if (predictor === 'filter' && values.some((value) => Math.abs(value) > LARGEST_FILTERED))
    throw new InputError(
      `${file}: the filter forecasts values from −1 to 1, and these pass ±${LARGEST_FILTERED}. Use another predictor.`,
    );
  const slots = sampler === 'sns' && graph === 'learned' ? subsetSizes(settings, sites).neighbours : sites;
  const messages =
    predictor === 'filter'
      ? 4 * horizon * slots
      : width * (4 * slots + 30 + (predictor === 'recurrent' ? 2 * history : 0));
  const draws = (perLayer ? 3 : 1) * (3 * sites + (sampler === 'sns' ? 2 * points * slots : 0));
  // A forecast keeps no gradients, so its rows count for a quarter.
  const numbers =
    Math.max(batch * sites, (ROWS_AT_ONCE * graphDraws) / 4) *
    (messages + draws + (scorer === 'input' ? 16 * sites : 0));
  if (numbers > MOST_NUMBERS)
    throw new InputError(
      `sparse-graph-learning would keep ${counted(Math.ceil(numbers / 1e6), 'million number')} in a step, and its limit is ${MOST_NUMBERS / 1e6} million. Use a smaller batch, fewer neighbours or the sampler sns.`,
    );
}

export function probe(problem: ForecastProblem, settings: GraphLearningSettings): Probe {
  const model = graphModel(problem, settings, 0);
  return (backend) => compileTraining(backend, problem, model, model.start, settings, 0);
}

function forecastModel(
  { sites, horizon }: ForecastProblem,
  { history, graph }: GraphLearningSettings,
  forecaster: Forecaster,
  parameters: Values<Parameters>,
  factors: readonly number[],
  more: Picture[] = [],
): ForecastModel {
  return {
    window: history,
    async forecast(histories) {
      const { mean, sd } = await forecaster.forecast(parameters, histories);
      return { mean, sd: sd.map((value, at) => value * factors[Math.floor(at / sites.length) % horizon]) };
    },
    async views(effort) {
      if (graph !== 'learned') return {};
      const graphs = await forecaster.graphs(parameters, GRAPH_DRAWS[effort]);
      return {
        edges: likelyEdges(graphs, sites.length),
        pictures: [...more, ...graphPictures(graphs, sites.length)],
      };
    },
  };
}

/** A model with its compiled forecasts. */
interface Built {
  settings: GraphLearningSettings;
  model: GraphModel;
  forecaster: Forecaster;
}

async function build(
  problem: ForecastProblem,
  settings: GraphLearningSettings,
  context: FitContext,
): Promise<Built> {
  const model = graphModel(problem, settings, context.seed, context);
  return { settings, model, forecaster: await compileForecaster(problem, model, settings, context) };
}

interface Stage extends Built {
  phase: string;
  start?: Values<Parameters>;
  /** The steps of the stages before it, and of all. */
  within: { before: number; total: number };
}

interface Trained extends Pick<History, 'points'> {
  parameters: Values<Parameters>;
  /** For each horizon, the factor that calibrates the spread. */
  factors: number[];
}

async function* train(
  problem: ForecastProblem,
  { phase, settings, model, forecaster, start, within }: Stage,
  context: FitContext,
): AsyncGenerator<Progress<ForecastModel>, Trained, void> {
  const { backend, seed, warn, memory } = context;
  const { arcs, sites } = problem;
  using program = await compileTraining(
    backend,
    problem,
    model,
    start ? constantsLike(model.start, start) : model.start,
    settings,
    seed,
  );
  const isLearned = settings.graph === 'learned';
  const loop = carry<{ trained?: Trained }>(context, {});
  yield* watchTraining(program, {
    phase,
    steps: settings.steps,
    stepsPerReport: Math.ceil(settings.steps / REPORTS),
    stepsPerPause: STEPS_PER_PAUSE,
    within,
    cure: 'Lower the learning rate.',
    warn,
    memory,
    async report({ parameters, gradientVariance }, step) {
      const { error, factors } = await forecaster.validate(parameters);
      const values = {
        ...(Number.isFinite(error) && { validationMae: error }),
        ...(isLearned &&
          arcs && { wrongEdges: wrongEdges(await forecaster.graphs(parameters, 1), arcs, sites.length) }),
        ...(isLearned && gradientVariance[0] > 0 && { logGradientVariance: Math.log10(gradientVariance[0]) }),
      };
      loop.trained = { parameters, factors, points: [...(loop.trained?.points ?? []), { step, values }] };
      return { values, model: forecastModel(problem, settings, forecaster, parameters, factors) };
    },
  });
  if (!loop.trained) throw new Error('Training reports at least once');
  return loop.trained;
}

const switchesOf = ({ baseline, surrogate }: GraphLearningSettings): string =>
  baseline && surrogate ? 'both' : baseline ? 'baseline' : surrogate ? 'surrogate' : 'neither';

/** Perhaps the predictor first, then the model itself, and then its rivals. */
async function* trainInStages(
  problem: ForecastProblem,
  built: Built,
  context: FitContext,
): AsyncGenerator<
  Progress<ForecastModel>,
  Omit<Trained, 'points'> & { histories: History[]; steps: number },
  void
> {
  const { settings } = built;
  const { mode, predictor, ablate, steps, baseline, surrogate } = settings;
  const isPretrained = mode === 'identification' && predictor !== 'filter';
  const rivals = (
    ablate
      ? [
          [!baseline, surrogate],
          [baseline, !surrogate],
          [!baseline, !surrogate],
        ]
      : []
  ).map(([first, second]) => ({ ...settings, baseline: first, surrogate: second }));
  const total = steps * (1 + Number(isPretrained) + rivals.length);
  const within = (stage: number): Stage['within'] => ({
    before: steps * (stage + Number(isPretrained)),
    total,
  });
  const pretrain = async (): Promise<Stage> => ({
    ...(await build(problem, { ...settings, mode: 'joint', graph: 'given' }, context)),
    phase: 'Training on the given graph',
    within: within(-1),
  });
  const start = isPretrained ? (yield* train(problem, await pretrain(), context)).parameters : undefined;
  const title = settings.graph === 'learned' ? 'Learning the graph' : 'Training';
  const { points: own, ...learned } = yield* train(
    problem,
    { ...built, phase: title, start, within: within(0) },
    context,
  );

  const histories: History[] = [{ label: switchesOf(settings), points: own }];
  for (const [i, rival] of rivals.entries()) {
    const stage = {
      phase: `Training with ${switchesOf(rival)}, to compare`,
      ...(await build(problem, rival, context)),
      start,
      within: within(i + 1),
    };
    const { points } = yield* mapYields(train(problem, stage, context), ({ phase, step }) => ({
      phase,
      step,
      steps: total,
    }));
    histories.push({ label: switchesOf(rival), points });
  }
  return { ...learned, histories, steps: total - steps + own[own.length - 1].step };
}

export async function* fit(
  problem: ForecastProblem,
  settings: GraphLearningSettings,
  context: FitContext,
): Fitting<ForecastModel> {
  const built = await build(problem, settings, context);
  const { parameters, factors, histories, steps } = yield* learn(context, 'parameters', () =>
    trainInStages(problem, built, context),
  );
  const pictures = settings.ablate ? [switchPicture(histories)] : [];
  const [{ points }] = histories;
  return {
    model: forecastModel(problem, settings, built.forecaster, parameters, factors, pictures),
    steps,
    values: points[points.length - 1].values,
    network: () => graphForecastOnnx(problem, built.model, settings, { parameters, factors }, context.seed),
  };
}
