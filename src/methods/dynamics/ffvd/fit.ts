import { counted, InputError } from '../../../data/errors';
import { constantsLike, zeros, type OnnxNetwork, type Probe } from '../../../engine';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import { learn, remember, type Remembering } from '../../memory';
import type { FitContext, Fitting, Progress } from '../../method';
import { assertStepFits } from '../../training';
import { oneStepOnnx } from '../one-step';
import { isTrainingSeries, record, type Recorded } from '../recorded';
import { checkLearnable } from '../refusals';
import { guessing } from '../start-transition';
import type { Structure } from '../transition';
import { SAMPLERS, type FfvdSettings } from '.';
import { compileChain } from './chain';
import { observe, type Observed, type Unknowns } from './density';
import { mixingWarning } from './mixing';
import { oneStepOf } from './onnx';
import { sampleModels } from './predict';
import { essPerSecond, sampleChain, type Chain, type FinishedChain } from './sampling';
import { blankStart, regressedStart } from './start';

const MOST_ROWS = 20_000;
/** Of rows × states × each of these settings. A gradient holds about ten arrays of the first size. */
const MOST_VALUES = { inducing: 1e7, particles: 2e7, memory: 2e7, samples: 5e7 };

function prepare(
  problem: DynamicsProblem,
  settings: FfvdSettings,
  context?: Remembering,
): { recorded: Recorded; observed: Observed; structure: Structure } {
  const recorded = record(problem, context);
  const { inducing, kernel, noiseVariance } = settings;
  const states = Math.max(settings.states, problem.targets.length);
  return {
    recorded,
    observed: observe(recorded, kernel, noiseVariance),
    structure: { states, inducing, kernel, residual: true },
  };
}

export function check(problem: DynamicsProblem, settings: FfvdSettings, isTrained?: boolean): void {
  checkLearnable('ffvd', problem, MOST_ROWS, isTrained);
  if (isTrained) return;
  const rows = problem.targets[0].values.length;
  const states = Math.max(settings.states, problem.targets.length);
  const hasParticles = settings.sampler === 'particle' || settings.compare;
  for (const [name, most] of Object.entries(MOST_VALUES)) {
    const largest = Math.floor(most / (rows * states));
    const asked = settings[name as keyof typeof MOST_VALUES];
    if (asked > largest && (name !== 'particles' || hasParticles))
      throw new InputError(
        `With ${counted(rows, 'row')} and ${counted(states, 'state')}, ffvd has room for ${name} up to ${largest}, not ${asked}. Lower it, or use envi.`,
      );
  }
}

export function probe(problem: DynamicsProblem, settings: FfvdSettings): Probe {
  const { observed, structure } = prepare(problem, settings);
  return (backend) => compileChain(backend, observed, blankStart(observed, structure), settings, 0);
}

/** The other samplers, from the last sample and with its hyper-parameters, so that all three have one target. */
async function* otherChains(
  observed: Observed,
  start: Unknowns,
  settings: FfvdSettings,
  context: FitContext,
): AsyncGenerator<Progress<DynamicsModel>, FinishedChain[], void> {
  const chains: FinishedChain[] = [];
  for (const sampler of SAMPLERS.filter((name) => name !== settings.sampler)) {
    const hyperParameters = settings.hyperParameters === 'sampled' ? 'sampled' : 'fixed';
    const warn = (message: string): void => context.warn(`In the comparison, sampler=${sampler}: ${message}`);
    const chosen = { ...settings, sampler, hyperParameters } as const;
    const reported = { phase: `Comparing: ${sampler}` };
    chains.push(
      yield* learn(context, `compared ${sampler}`, () =>
        sampleChain<DynamicsModel>(observed, start, chosen, { ...context, warn }, () => reported),
      ),
    );
  }
  return chains;
}

export async function* fit(
  problem: DynamicsProblem,
  settings: FfvdSettings,
  context: FitContext,
): Fitting<DynamicsModel> {
  const { recorded, observed, structure } = prepare(problem, settings, context);
  const blank = blankStart(observed, structure);
  const like = { ...blank, x: zeros(remember(context, 'path shape', () => [...blank.x.shape])) };
  const modelOf = sampleModels(recorded, observed, like, context, await isTrainingSeries(problem, context));
  const [{ scale }] = recorded.scalings;
  const valuesOf = ({ samples }: Chain): Record<string, number> => {
    const { hyper, objective } = samples[samples.length - 1];
    return {
      logDensityPerRow: objective[0],
      processSd: scale * Math.hypot(...hyper.logProcessSd.map((logSd, d) => hyper.C[d] * Math.exp(logSd))),
      noiseSd: Math.sqrt(settings.noiseVariance) || scale * Math.exp(hyper.logNoiseSd[0]),
    };
  };

  const chain = yield* learn(context, 'samples', async function* () {
    await assertStepFits(probe(problem, settings), context.backend);
    const start = yield* guessing(
      regressedStart(recorded, observed, structure, context.seed),
      settings.steps,
    );
    return yield* sampleChain(observed, start, settings, context, (soFar) => ({
      values: valuesOf(soFar),
      model: modelOf(soFar),
    }));
  });
  const { samples, steps, metrics } = chain;
  const warning = mixingWarning(metrics, samples.length);
  if (warning) context.warn(warning);
  const values = valuesOf(chain);
  const network = (): OnnxNetwork => oneStepOnnx(problem, recorded, oneStepOf(samples, like, observed));
  if (!settings.compare || !('stateEss' in metrics))
    return { model: modelOf(chain), steps, values, metrics, network };

  const { x, v, hyper } = samples[samples.length - 1];
  const others = yield* otherChains(observed, constantsLike(like, { x, v, hyper }), settings, context);
  const compared = [chain, ...others].filter((one) => 'stateEss' in one.metrics);
  const speeds = compared.map((one) => [`${one.sampler}EssPerSecond`, essPerSecond(one)]);
  return {
    model: modelOf(chain, compared),
    steps,
    values,
    metrics: { ...metrics, ...Object.fromEntries(speeds) },
    network,
  };
}
