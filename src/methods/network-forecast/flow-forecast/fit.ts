import { counted, InputError } from '../../../data/errors';
import { atSite } from '../../../data/sensors/sensors';
import { momentsOf } from '../../../data/statistics';
import type { Probe, Values } from '../../../engine';
import { historiesOf } from '../../../tasks/network-forecast/split';
import type { ForecastModel, ForecastProblem } from '../../../tasks/network-forecast/types';
import { evenlySpaced } from '../../../tasks/pictures';
import { carry, learn } from '../../memory';
import type { FitContext, Fitting, Progress } from '../../method';
import { watchTraining } from '../../training';
import { contextColumns } from '../windows';
import { termCount, type Network } from './cells';
import { checkpointKeeper, type Keeping } from './checkpoints';
import { compileAdjacency, compileForecaster, type Forecaster } from './forecaster';
import { arcsOf, flowModel, trainingParticlesOf, type FlowModel } from './model';
import { flowOnnx } from './onnx';
import { adjacencyPicture, updatePicture } from './pictures';
import { compileTraining } from './training';
import type { FlowForecastSettings } from '.';

const MOST_ADAPTIVE_SITES = 1000;
/** Just under a gigabyte of float32. */
const MOST_NUMBERS = 240_000_000;
const REPORTS = 12;
const STEPS_PER_PAUSE = 50;
/** The windows that validate, for each window of the batch. */
const VALIDATED_BATCHES = 8;

export function check(problem: ForecastProblem, settings: FlowForecastSettings): void {
  const { cell, update, width, history, batch, particles, processSd } = settings;
  const [sites, { file, horizon }] = [problem.sites.length, problem];
  if (cell === 'dcgru' && arcsOf(problem).source.length === 0)
    throw new InputError(
      `${file}: cell=dcgru needs edges or the sites’ positions. Use cell=agcgru, which learns a graph, or cell=gru.`,
    );
  if (cell === 'agcgru' && sites > MOST_ADAPTIVE_SITES)
    throw new InputError(
      `${file}: cell=agcgru weighs every pair of sites, so it takes at most ${MOST_ADAPTIVE_SITES}, and this has ${sites}. Use cell=dcgru or cell=gru.`,
    );
  const inputs = 1 + contextColumns(problem).length;
  const features = termCount(settings) * (inputs + 3 * width);
  const stored = (history + horizon) * (inputs + 8 + (processSd > 0 ? 6 : 2) * width);
  const rows = Math.max(batch * trainingParticlesOf(settings), particles);
  const selection = update === 'bootstrap' ? Math.max(trainingParticlesOf(settings), particles) : 0;
  const perRow = stored + 6 * features + selection;
  const numbers = sites * (rows * perRow + (cell === 'agcgru' ? 15 * features * width + 8 * sites : 0));
  if (numbers > MOST_NUMBERS)
    throw new InputError(
      `flow-forecast would keep ${counted(Math.ceil(numbers / 1e6), 'million number')} in a step, and its limit is ${MOST_NUMBERS / 1e6} million. Use a smaller batch, fewer hidden units or particles, or persistence.`,
    );
}

export function probe(problem: ForecastProblem, settings: FlowForecastSettings): Probe {
  return (backend) => compileTraining(backend, flowModel(problem, settings, 0), 0);
}

/**
 * The mean absolute error at the end of the training steps, or NaN without readings there. The likelihood would
 * not do: one surprise in so short a stretch makes it prefer the wide intervals of a barely trained network.
 */
function validatorOf(
  { problem: { values, steps, horizon }, settings, learned, scaling }: FlowModel,
  { forecast }: Forecaster,
): (network: Values<Network>) => Promise<number> {
  const sites = scaling.length;
  const count = Math.min(steps - learned, VALIDATED_BATCHES * settings.batch);
  const origins = Array.from(evenlySpaced(learned, steps - 1, count), Math.round);
  const histories = historiesOf(values, sites, origins, settings.history);
  const cells = horizon * sites;
  return async (network) => {
    const { mean } = await forecast(network, histories);
    const errors = mean.map((value, at) =>
      Math.abs(values[origins[Math.floor(at / cells)] * sites + (at % cells)] - value),
    );
    return errors.every(Number.isNaN) ? NaN : momentsOf(errors).mean;
  };
}

type Checkpoint = { network: Values<Network>; values: Record<string, number> };

async function* train(
  model: FlowModel,
  modelOf: (network: Values<Network>) => ForecastModel,
  context: FitContext,
): AsyncGenerator<Progress<ForecastModel>, Checkpoint & { steps: number }, void> {
  const { settings } = model;
  const { backend, seed, warn, memory } = context;
  const validate = validatorOf(model, await compileForecaster(model, trainingParticlesOf(settings), context));
  using program = await compileTraining(backend, model, seed);
  const loop = carry<Keeping<Checkpoint>>(context, { least: Infinity });
  const keep = checkpointKeeper(loop);
  const { steps } = yield* watchTraining(program, {
    phase: 'Training',
    steps: settings.steps,
    stepsPerReport: Math.ceil(settings.steps / REPORTS),
    stepsPerPause: STEPS_PER_PAUSE,
    cure: 'Lower the learning rate.',
    warn,
    memory,
    async report({ parameters: network, objective }) {
      const mae = await validate(network);
      const values = { loss: -objective[0], ...(Number.isFinite(mae) && { validationMae: mae }) };
      return { values, model: modelOf(keep({ network, values }, mae).network) };
    },
  });
  if (!loop.kept) throw new Error('Training reports at least once');
  return { ...loop.kept, steps };
}

export async function* fit(
  problem: ForecastProblem,
  settings: FlowForecastSettings,
  context: FitContext,
): Fitting<ForecastModel> {
  const sites = problem.sites.length;
  const model = flowModel(problem, settings, context.seed, context);
  const forecaster = await compileForecaster(model, settings.particles, context);
  const adjacencyOf = await compileAdjacency(model, context);
  const modelOf = (network: Values<Network>): ForecastModel => ({
    window: settings.history,
    forecast: (histories) => forecaster.forecast(network, histories),
    draw: (history, count) => forecaster.draw(network, history, count),
    examine: async (history, site) => [
      updatePicture(await forecaster.updates(network, history, site), atSite(history.values, sites, site)),
    ],
    async views() {
      const adjacency = await adjacencyOf(network);
      return adjacency ? { pictures: [adjacencyPicture(adjacency, sites)] } : {};
    },
  });

  if (settings.loss === 'point')
    context.warn('The point loss does not train the noise, so the intervals are not to be trusted.');
  const { network, values, steps } = yield* learn(context, 'parameters', () =>
    train(model, modelOf, context),
  );
  return { model: modelOf(network), steps, values, network: () => flowOnnx(model, network, context.seed) };
}
