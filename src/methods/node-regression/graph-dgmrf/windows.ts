// Trains to the end, and keeps the prior of the window of steps whose mean ELBO is highest.
import { counted, InputError } from '../../../data/errors';
import { logistic } from '../../../data/statistics';
import type { Values } from '../../../engine';
import { logDetMethodFor, seriesErrorBound, summariseSpectrum } from '../../../kernels';
import type { NodeModel } from '../../../tasks/node-regression/types';
import { carry, track } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { isSound } from '../../sound';
import type { DgmrfSettings } from '.';
import type { Parameters, Structure } from './elbo';
import type { Learned } from './posterior';
import { compileTraining, type Prepared } from './training';

/** The ELBO is averaged over this many steps, and the prior of the best such window is kept. */
const WINDOW = 100;
const STEPS_PER_REPORT = 25;
/** On a larger graph, a solve beside the training would double the memory, and take as long as the training. */
const MOST_NODES_PREVIEWED = 250_000;
/** For each node. */
const LARGEST_SERIES_ERROR = 0.05;

interface Window extends Learned {
  elbo: number;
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

export async function* train(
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
    if (![current.elbo, 1 / current.noiseSd, ...current.layers.flatMap(Object.values)].every(isSound)) break;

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
  if (values.seriesBound > LARGEST_SERIES_ERROR) {
    warn(
      `With ρ so close to ±1, the power series may be off by up to ${values.seriesBound.toPrecision(2)} per node. logDet=lanczos has no such bias.`,
    );
  }
  return { prior: kept, steps: step, values };
}
