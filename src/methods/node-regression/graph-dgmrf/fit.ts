import { counted, InputError } from '../../../data/errors';
import { edgeCount } from '../../../data/graph';
import { logistic } from '../../../data/statistics';
import type { Probe, Values } from '../../../engine';
import {
  logDetMethodFor,
  MOST_NODES_FOR_EIGENVALUES,
  seriesErrorBound,
  summariseSpectrum,
} from '../../../kernels';
import type { NodeModel, NodeProblem } from '../../../tasks/node-regression/types';
import { carry, learn, track } from '../../memory';
import type { FitContext, Fitting, Progress } from '../../method';
import type { DgmrfSettings } from '.';
import type { Parameters, Structure } from './elbo';
import { deviceBytes, MOST_DEVICE_BYTES } from './memory';
import { modelMaker } from './model';
import type { Learned } from './posterior';
import { compileTraining, prepare, type Prepared } from './training';

/** The ELBO is averaged over this many steps, and the prior of the best such window is kept. */
const WINDOW = 100;
const STEPS_PER_REPORT = 25;
/** On a larger graph, a solve beside the training would double the memory, and take as long as the training. */
const MOST_NODES_PREVIEWED = 250_000;
const MOST_FEATURES = 1000;

interface Window extends Learned {
  elbo: number;
}

export function check({ graph, features }: NodeProblem, settings: DgmrfSettings): void {
  if (settings.logDet === 'eigen' && graph.size > MOST_NODES_FOR_EIGENVALUES) {
    const size = `${Math.ceil((4 * graph.size ** 2) / 2 ** 20)} MiB`;
    throw new InputError(
      `logDet=eigen takes at most ${counted(MOST_NODES_FOR_EIGENVALUES, 'node')}; ${counted(graph.size, 'node')} would need ${size}. Use logDet=lanczos or series.`,
    );
  }
  if (settings.features && features.length > MOST_FEATURES) {
    throw new InputError(
      `graph-dgmrf takes at most ${counted(MOST_FEATURES, 'feature')}, not ${features.length}. Set features=false, or use igmrf.`,
    );
  }
  const bytes = deviceBytes({ graph, features }, settings);
  if (bytes > MOST_DEVICE_BYTES) {
    throw new InputError(
      `graph-dgmrf on ${counted(graph.size, 'node')} and ${counted(edgeCount(graph), 'edge')} would need about ${(bytes / 2 ** 30).toFixed(1)} GiB, and the limit is ${MOST_DEVICE_BYTES / 2 ** 30} GiB. Use fewer layers, samples or features, or use label-propagation.`,
    );
  }
}

export function probe(problem: NodeProblem, settings: DgmrfSettings): Probe {
  const flatSpectrum = { nodes: [0], weights: [problem.graph.size], coefficients: [] };
  return (backend) => compileTraining(backend, prepare(problem, settings), flatSpectrum, settings, 0);
}

function learnedFrom(
  { prior, logNoise }: Values<Pick<Parameters, 'prior' | 'logNoise'>>,
  { fixedGamma, logPivot = 0 }: Structure,
): Learned {
  const layers = prior.map(({ logAlpha, freeRho, freeGamma, bias }) => {
    const gamma = fixedGamma ?? logistic(freeGamma[0]);
    return {
      alpha: Math.exp(logAlpha[0] - gamma * logPivot),
      rho: Math.tanh(freeRho[0]),
      gamma,
      bias: bias?.[0] ?? 0,
    };
  });
  return { layers, noiseSd: Math.exp(logNoise[0]) };
}

async function* train(
  prepared: Prepared,
  settings: DgmrfSettings,
  modelOf: (learned: Learned) => NodeModel,
  context: FitContext,
): AsyncGenerator<
  Progress<NodeModel>,
  { prior: Learned; steps: number; values: Record<string, number> },
  void
> {
  const { backend, seed, warn } = context;
  const { steps } = settings;
  const { structure, scaling } = prepared;
  const { size } = structure.operators;
  const logDet = settings.logDet === 'auto' ? logDetMethodFor(size) : settings.logDet;

  // Rescaling the values changes their log density by a constant.
  const elboShift = (Math.log(scaling.scale) * prepared.mask.reduce((total, value) => total + value)) / size;
  const valuesOf = ({ elbo, noiseSd, layers }: Window): Record<string, number> => ({
    elbo: elbo - elboShift,
    noiseSd: noiseSd * scaling.scale,
    ...Object.fromEntries(
      layers.flatMap((layer, i) => Object.entries(layer).map(([name, value]) => [`${name}${i + 1}`, value])),
    ),
    ...(logDet === 'series' && {
      seriesBound: layers.reduce((total, { rho }) => total + seriesErrorBound(1, rho), 0),
    }),
  });

  yield { phase: 'Summarising the graph’s spectrum', step: 0, steps };
  const spectrum = await summariseSpectrum(backend, structure.operators.normalised, logDet, seed);
  using program = await compileTraining(backend, prepared, spectrum, settings, seed);

  const loop = carry<{ step: number; latest?: Window; best?: Window }>(context, { step: 0 });
  track(context, program);
  while (loop.step < steps) {
    const chunk = Math.min(STEPS_PER_REPORT, steps - loop.step);
    await program.run(chunk);
    const state = await program.read(({ adam: { parameters }, elboTotal }) => ({
      prior: parameters.prior,
      logNoise: parameters.logNoise,
      elboTotal,
    }));
    const stepsInWindow = (loop.step % WINDOW) + chunk;
    const current = { ...learnedFrom(state, structure), elbo: state.elboTotal[0] / stepsInWindow };
    // A GPU may saturate rather than give an infinity.
    const isSound = [current.elbo, 1 / current.noiseSd, ...current.layers.flatMap(Object.values)].every(
      (value) => Math.abs(value) < 1e30,
    );
    if (!isSound) break;

    loop.step += chunk;
    loop.latest = current;
    if (stepsInWindow === WINDOW || loop.step === steps) {
      if (!loop.best || current.elbo > loop.best.elbo) loop.best = current;
      program.write(({ elboTotal }) => elboTotal, [0]);
    }
    yield {
      phase: 'Training',
      step: loop.step,
      steps,
      values: valuesOf(current),
      model: size <= MOST_NODES_PREVIEWED ? modelOf(current) : undefined,
    };
  }

  const { step, latest, best } = loop;
  const cure = 'Lower the rate, use fewer layers, or set standardise=true.';
  if (!latest)
    throw new InputError(
      `Training diverged in its first ${counted(Math.min(STEPS_PER_REPORT, steps), 'step')}. ${cure}`,
    );
  if (step < steps)
    warn(`Training diverged after step ${step}, so it stopped at its last good state. ${cure}`);
  const kept = { ...(best ?? latest), noiseSd: latest.noiseSd };
  const values = valuesOf(kept);
  if (values.seriesBound > 0.05) {
    warn(
      `With ρ so close to ±1, the power series may be off by up to ${values.seriesBound.toPrecision(2)} per node. logDet=lanczos has no such bias.`,
    );
  }
  return { prior: kept, steps: step, values };
}

export async function* fit(
  problem: NodeProblem,
  settings: DgmrfSettings,
  context: FitContext,
): Fitting<NodeModel> {
  const prepared = prepare(problem, settings, context);
  const { structure, scaling, warnings } = prepared;
  warnings.forEach(context.warn);
  const { posteriorSamples } = settings;
  const modelOf = modelMaker({ graph: problem.graph, structure, scaling, posteriorSamples }, context);
  const { prior, steps, values } = yield* learn(context, 'parameters', () =>
    train(prepared, settings, modelOf, context),
  );
  return { model: modelOf(prior), steps, values, metrics: { elbo: values.elbo } };
}
