import { compileAscent, type Reached } from '../../../blocks/ascent';
import { counted, InputError } from '../../../data/errors';
import { normal, type Backend, type Probe, type Values } from '../../../engine';
import { logDetMethodFor, summariseSpectrum } from '../../../kernels';
import type { SpaceTimeModel, SpaceTimeProblem } from '../../../tasks/space-time/types';
import { learn, remember } from '../../memory';
import type { FitContext, Fitted, Fitting } from '../../method';
import { watchTraining } from '../../training';
import type { StDgmrfSettings } from '.';
import { elbo, LEAST_NOISE, type Evidence, type Parameters } from './elbo';
import { modelMaker } from './model';
import type { Prior } from './prior';
import { startingPoint } from './start';
import { graphOf, readingsOf, scalingsOf, structureOf } from './structure';

/** The solver holds about twenty blocks of twenty draws in float64, which is 1.5 GiB at this size. */
const MOST_CELLS = 500_000;
/** Values that a training step keeps for its gradient. */
const MOST_KEPT_VALUES = 100_000_000;
const NEEDS_POSITIONS = new Set(['advection', 'advection-diffusion', 'neural']);

export function check(problem: SpaceTimeProblem, settings: StDgmrfSettings, isTrained?: boolean): void {
  const { file, steps, values, positions, arcs, covariates } = problem;
  const { transition, order, temporalLayers, spatialLayers, samples } = settings;
  const graph = graphOf(problem);
  if (NEEDS_POSITIONS.has(transition) && !positions)
    throw new InputError(
      `${file}: transition=${transition} needs the sites’ positions. Give sites, or use transition=diffusion or flow.`,
    );
  if (transition === 'flow' && !arcs)
    throw new InputError(
      `${file}: transition=flow follows the directions of edges. Give edges, or use transition=advection-diffusion.`,
    );
  if (steps <= order)
    throw new InputError(
      `${file}: order=${order} needs more than ${counted(order, 'step')} of time, and there ${steps === 1 ? 'is' : 'are'} ${steps}. Lower it, or use interpolation.`,
    );
  if (values.length > MOST_CELLS)
    throw new InputError(
      `${file}: st-dgmrf takes at most ${counted(MOST_CELLS, 'cell')} of time by site, not ${counted(values.length, 'cell')}. Give fewer rows, or use interpolation.`,
    );
  if (isTrained) return;
  const isDriven = transition === 'neural' && settings.covariates && covariates.length > 0;
  const perLayer =
    values.length * samples + (isDriven ? (graph.neighbour.length + graph.size) * steps * 40 : 0);
  if (
    order * temporalLayers * perLayer + (2 * spatialLayers + 10) * values.length * samples >
    MOST_KEPT_VALUES
  )
    throw new InputError(
      `${file}: a training step of st-dgmrf would not fit in memory. Use fewer samples or layers${isDriven ? ', or transition=advection-diffusion' : ''}.`,
    );
}

export function compileTraining(
  backend: Backend,
  evidence: Evidence,
  start: Parameters,
  { rate, steps, decay, clip, samples }: StDgmrfSettings,
  seed: number,
): ReturnType<typeof compileAscent<Parameters>> {
  return compileAscent(
    backend,
    start,
    (parameters, key) => elbo(evidence, parameters, normal(key, [...start.q.mean.shape, samples])),
    { seed, rate, steps, finalShare: decay ? 0.1 : 1, longestGradient: clip },
  );
}

export function probe(problem: SpaceTimeProblem, settings: StDgmrfSettings): Probe {
  return (backend) => {
    const structure = structureOf(problem, settings);
    const readings = readingsOf(problem.values, scalingsOf(problem, settings));
    const spectrum = { nodes: [0], weights: [problem.sites.length], coefficients: [] };
    const evidence = { ...readings, structure, spectrum, noise: settings.noise };
    return compileTraining(backend, evidence, startingPoint(structure, readings, settings, 0), settings, 0);
  };
}

/** The velocities of the first lag, summed over its layers, in edges for each step. */
function windOf({ lags }: Values<Prior>): Record<string, number> {
  const velocities = (lags.at(0)?.layers ?? []).flatMap(({ velocity }) => (velocity ? [velocity] : []));
  const total = (axis: number): number => velocities.reduce((sum, velocity) => sum + velocity[axis], 0);
  return velocities.length > 0 ? { windX: total(0), windY: total(1) } : {};
}

/** The variational distribution is left behind, since it serves training only. */
type Learned = { prior: Values<Prior>; sigma: number; bound: number };

function learnedFrom(
  { parameters: { prior, freeNoise }, objective }: Values<Reached<Parameters>>,
  { noise }: StDgmrfSettings,
): Learned {
  return { prior, sigma: freeNoise ? Math.exp(freeNoise[0]) + LEAST_NOISE : noise, bound: objective[0] };
}

export async function* fit(
  problem: SpaceTimeProblem,
  settings: StDgmrfSettings,
  context: FitContext,
): Fitting<SpaceTimeModel> {
  const { backend, seed, warn, memory } = context;
  if (problem.times && settings.transition !== 'none')
    warn('The times are uneven, and st-dgmrf treats every step as equally long. st-vgp uses the true gaps.');
  const structure = structureOf(problem, settings);
  const scalings = remember(context, 'scaling', () => scalingsOf(problem, settings));
  const readings = readingsOf(problem.values, scalings);
  const start = startingPoint(structure, readings, settings, seed);
  const modelOf = modelMaker(
    { problem, structure, scalings, like: start.prior, posteriorSamples: settings.posteriorSamples },
    context,
  );
  const meanScale = scalings.reduce((total, { scale }) => total + scale, 0) / scalings.length;
  const report = ({ prior, sigma, bound }: Learned): Omit<Fitted<SpaceTimeModel>, 'steps'> => ({
    model: modelOf(prior, sigma),
    values: { elbo: bound, noiseSd: sigma * meanScale, ...windOf(prior) },
  });

  const learned = yield* learn(context, 'parameters', async function* () {
    yield { phase: 'Summarising the graph’s spectrum', step: 0, steps: settings.steps };
    const { normalised, size } = structure.operators;
    const spectrum = await summariseSpectrum(backend, normalised, logDetMethodFor(size), seed);
    const evidence = { ...readings, structure, spectrum, noise: settings.noise };
    using program = await compileTraining(backend, evidence, start, settings, seed);
    const { output, steps } = yield* watchTraining(program, {
      phase: 'Training',
      steps: settings.steps,
      stepsPerReport: 25,
      cure: 'Lower the rate, use fewer layers, or set start=smooth.',
      warn,
      memory,
      report: (reached) => report(learnedFrom(reached, settings)),
    });
    return { ...learnedFrom(output, settings), steps };
  });
  return { ...report(learned), steps: learned.steps };
}
