// Backfitting: each component in turn is trained on what the cached simulations of the others leave.
import { compileAscent } from '../../../blocks/ascent';
import { InputError } from '../../../data/errors';
import { constantsLike, tensor, zeros, type Backend, type Probe, type Values } from '../../../engine';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import type { Frame } from '../../../tasks/pictures';
import type { FitContext, Fitted, Fitting, Progress } from '../../method';
import { watchTraining } from '../../training';
import { checkLearnable, record, type Block, type Recorded } from '../recorded';
import type { Structure } from '../transition';
import type { MrSettings } from '.';
import { bound, dilationOf, type Dilation, type Parameters } from './bound';
import { blankComponent, restoringComponent } from './component';
import { cachedMean, modelOf, nameOf, type Part } from './model';
import { componentPictures, stepResponses, turnFrame } from './pictures';
import { suitableResolutions } from './resolutions';
import { compileSimulator } from './simulate';

const MOST_ROWS = 1_000_000;
const FEWEST_STEPS_IN_WINDOW = 6;
const MOST_TURNS_SHOWN = 40;
const CURE = 'Lower the rate, or shorten the window.';

interface Prepared {
  problem: DynamicsProblem;
  recorded: Recorded;
  settings: MrSettings;
  structure: Structure;
}

function prepare(problem: DynamicsProblem, settings: MrSettings): Prepared {
  const structure = {
    ...settings,
    states: settings.states * problem.targets.length,
    residual: true,
    isShared: true,
  };
  return { problem, recorded: record(problem), settings, structure };
}

function askedResolutions({ resolutions }: MrSettings): number[] {
  return resolutions === 'auto'
    ? []
    : resolutions
        .split(',')
        .map(Number)
        .toSorted((a, b) => b - a);
}

export function check(problem: DynamicsProblem, settings: MrSettings): void {
  checkLearnable('mr-gpssm', problem, MOST_ROWS);
  const [slowest = 1] = askedResolutions(settings);
  if (
    dilationOf(record(problem), slowest, settings).length < Math.min(FEWEST_STEPS_IN_WINDOW, settings.window)
  )
    throw new InputError(
      `mr-gpssm cannot train at the resolution ${slowest}: no recording is long enough. Use a finer one, or arx.`,
    );
}

function compileTurn(
  backend: Backend,
  { recorded, settings }: Prepared,
  start: Parameters,
  target: Block,
  dilation: Dilation,
  seed: number,
): ReturnType<typeof compileAscent<Parameters>> {
  const { rate, steps } = settings;
  return compileAscent(
    backend,
    start,
    (parameters, key) => bound(parameters, key, recorded, target, dilation, settings),
    { seed, rate, steps, finalShare: 0.1, gentleSteps: Math.ceil(steps / 10), longestGradient: 10 },
  );
}

export function probe(problem: DynamicsProblem, settings: MrSettings): Probe {
  const prepared = prepare(problem, settings);
  const { recorded, structure } = prepared;
  const start = {
    component: blankComponent(structure, recorded.controls.width, 0),
    logNoiseSd: zeros([recorded.y.width]),
  };
  return (backend) => compileTurn(backend, prepared, start, recorded.y, dilationOf(recorded, 1, settings), 0);
}

/** `score` is the last turn's bound, averaged over its second half. */
async function* backfit(
  prepared: Prepared,
  blankParts: readonly Part[],
  restart: number,
  context: FitContext,
): AsyncGenerator<Progress<DynamicsModel>, Fitted<DynamicsModel> & { score: number; hasDiverged: boolean }> {
  const { problem, recorded, settings, structure } = prepared;
  const { backend, seed, warn } = context;
  const { y, controls, scalings } = recorded;
  const dilations = blankParts.map(({ resolution }) => dilationOf(recorded, resolution, settings));
  const turnCount = settings.cycles * blankParts.length;
  const like = blankComponent(structure, controls.width, 0);
  const cached = blankParts.map((): Block => ({ ...y, values: y.values.map(() => 0) }));
  let [parts, logNoiseSd, turns] = [blankParts, new Float64Array(y.width) as Float64Array, [] as Frame[]];

  const fitted = (
    now: readonly Part[],
    logSd: Float64Array,
    objective: number,
  ): Omit<Fitted<DynamicsModel>, 'steps'> => {
    const shownTurns = turns;
    const model = modelOf(
      now,
      recorded,
      logSd.map((value) => Math.exp(2 * value)),
      async (means, effort) => [
        ...componentPictures(problem, recorded, dilations, means, shownTurns),
        ...(effort === 'full' ? await stepResponses(problem, recorded, like, now, settings, backend) : []),
      ],
    );
    return { model, values: { bound: objective, noiseSd: scalings[0].scale * Math.exp(logSd[0]) } };
  };

  for (let turn = 0; ; turn++) {
    const l = turn % parts.length;
    const turnSeed = seed + 2 ** 32 * (restart * turnCount + turn);
    const left = {
      ...y,
      values: y.values.map((value, i) =>
        cached.reduce((rest, other, k) => rest - (k === l ? 0 : other.values[i]), value),
      ),
    };
    const { values } = parts[l];
    const component = values
      ? constantsLike(like, values)
      : await restoringComponent(structure, controls.width, turnSeed, settings.leak);
    using program = await compileTurn(
      backend,
      prepared,
      { component, logNoiseSd: tensor(logNoiseSd) },
      left,
      dilations[l],
      turnSeed,
    );

    const label = `cycle ${Math.floor(turn / parts.length) + 1}, ${nameOf(parts[l])}`;
    const before = (restart * turnCount + turn) * settings.steps;
    const withPart = ({ component: own }: Values<Parameters>): Part[] =>
      parts.with(l, { ...parts[l], values: own });
    const bounds: number[] = [];
    const { output, steps } = yield* watchTraining(program, {
      phase: `Backfitting, ${label}`,
      steps: settings.steps,
      within: { before, total: settings.restarts * turnCount * settings.steps },
      cure: CURE,
      warn,
      report: ({ parameters, objective }) => {
        bounds.push(objective[0]);
        return fitted(withPart(parameters), parameters.logNoiseSd, objective[0]);
      },
    });
    [parts, logNoiseSd] = [withPart(output.parameters), output.parameters.logNoiseSd];
    cached[l] = await cachedMean(parts[l], recorded);
    turns = [...turns, turnFrame(recorded, label, left, cached[l], l)].slice(-MOST_TURNS_SHOWN);

    const hasDiverged = steps < settings.steps;
    if (turn < turnCount - 1 && !hasDiverged) continue;
    const late = bounds.slice(bounds.length >> 1);
    const score = late.reduce((a, b) => a + b) / late.length;
    return { ...fitted(parts, logNoiseSd, score), steps: before + steps, score, hasDiverged };
  }
}

export async function* fit(
  problem: DynamicsProblem,
  settings: MrSettings,
  context: FitContext,
): Fitting<DynamicsModel> {
  const prepared = prepare(problem, settings);
  const { recorded, structure } = prepared;
  if (problem.controls.length === 0)
    context.warn(
      'mr-gpssm simulates from the controls and never reads the latest values, so without a control it forecasts little. Use envi or structural.',
    );
  const asked = askedResolutions(settings);
  const resolutions =
    asked.length > 0 ? asked : await suitableResolutions(recorded, settings.window + settings.burnIn);
  const like = blankComponent(structure, recorded.controls.width, 0);
  const parts: Part[] = [];
  for (const [l, resolution] of resolutions.entries())
    parts.push({
      resolution,
      simulator: await compileSimulator(like, recorded, resolution, settings, `component ${l}`, context),
    });

  let best = yield* backfit(prepared, parts, 0, context);
  let { steps } = best;
  for (let restart = 1; restart < settings.restarts; restart++) {
    const next = yield* backfit(prepared, parts, restart, context);
    ({ steps } = next);
    if (!next.hasDiverged && (best.hasDiverged || next.score > best.score)) best = next;
  }
  const metrics = Object.fromEntries(resolutions.map((resolution, l) => [`resolution${l + 1}`, resolution]));
  return { model: best.model, steps, values: { ...best.values, ...metrics }, metrics };
}
