// Backfitting: each component in turn is trained on what the cached simulations of the others leave.
import { compileAscent, type Reached } from '../../../blocks/ascent';
import { InputError } from '../../../data/errors';
import { constantsLike, tensor, zeros, type Backend, type Probe, type Values } from '../../../engine';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import type { Frame } from '../../../tasks/pictures';
import { carry, learn, type Remembering } from '../../memory';
import type { FitContext, Fitted, Fitting, Progress } from '../../method';
import { watchTraining } from '../../training';
import { oneStepOnnx } from '../one-step';
import { record, type Block, type Recorded } from '../recorded';
import { checkLearnable } from '../refusals';
import type { Structure } from '../transition';
import type { MrSettings } from '.';
import { bound, dilationOf, type Dilation, type Parameters } from './bound';
import { blankComponent, restoringComponent, type Component } from './component';
import { cachedMean, modelOf, nameOf, type Part } from './model';
import { oneStepOf } from './onnx';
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

function prepare(problem: DynamicsProblem, settings: MrSettings, context?: Remembering): Prepared {
  const structure = {
    ...settings,
    states: settings.states * problem.targets.length,
    residual: true,
    isShared: true,
  };
  return { problem, recorded: record(problem, context), settings, structure };
}

function askedResolutions({ resolutions }: MrSettings): number[] {
  return resolutions === 'auto'
    ? []
    : resolutions
        .split(',')
        .map(Number)
        .toSorted((a, b) => b - a);
}

export function check(problem: DynamicsProblem, settings: MrSettings, isTrained?: boolean): void {
  checkLearnable('mr-gpssm', problem, MOST_ROWS, isTrained);
  if (isTrained) return;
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

/** The parameters, with the bound that they gave. A component has none before its first turn. */
interface Stand {
  components: (Values<Component> | undefined)[];
  logNoiseSd: Float64Array;
  bound: number;
}

type Report = (stand: Stand, turns: Frame[]) => Omit<Fitted<DynamicsModel>, 'steps'>;

function reporter(
  { problem, recorded, settings, structure }: Prepared,
  blankParts: readonly Part[],
  backend: Backend,
): Report {
  const like = blankComponent(structure, recorded.controls.width, 0);
  const hasReadings = recorded.spans.length > 0;
  const dilations = hasReadings
    ? blankParts.map(({ resolution }) => dilationOf(recorded, resolution, settings))
    : [];
  return (stand, turns) => {
    const parts = blankParts.map((part, l) => ({ ...part, values: stand.components[l] }));
    const model = modelOf(
      parts,
      recorded,
      stand.logNoiseSd.map((value) => Math.exp(2 * value)),
      async (means, effort) => [
        ...(hasReadings ? componentPictures(problem, recorded, dilations, means, turns) : []),
        ...(effort === 'full' ? await stepResponses(problem, recorded, like, parts, settings, backend) : []),
      ],
    );
    const noiseSd = recorded.scalings[0].scale * Math.exp(stand.logNoiseSd[0]);
    return { model, values: { bound: stand.bound, noiseSd } };
  };
}

/** Its bound is the last turn's, averaged over its second half. */
async function* backfit(
  prepared: Prepared,
  parts: readonly Part[],
  report: Report,
  restart: number,
  context: FitContext,
): AsyncGenerator<
  Progress<DynamicsModel>,
  { stand: Stand; turns: Frame[]; steps: number; hasDiverged: boolean }
> {
  const { recorded, settings, structure } = prepared;
  const { backend, seed, warn, memory } = context;
  const { y, controls } = recorded;
  const dilations = parts.map(({ resolution }) => dilationOf(recorded, resolution, settings));
  const turnCount = settings.cycles * parts.length;
  const like = blankComponent(structure, controls.width, 0);
  const cached = parts.map((): Block => ({ ...y, values: y.values.map(() => 0) }));
  let stand: Stand = {
    components: parts.map(() => undefined),
    logNoiseSd: new Float64Array(y.width),
    bound: NaN,
  };
  let turns: Frame[] = [];

  for (let turn = 0; ; turn++) {
    const l = turn % parts.length;
    const turnSeed = seed + 2 ** 32 * (restart * turnCount + turn);
    const left = {
      ...y,
      values: y.values.map((value, i) =>
        cached.reduce((rest, other, k) => rest - (k === l ? 0 : other.values[i]), value),
      ),
    };
    const values = stand.components[l];
    const component = values
      ? constantsLike(like, values)
      : await restoringComponent(structure, controls.width, turnSeed, settings.leak);
    using program = await compileTurn(
      backend,
      prepared,
      { component, logNoiseSd: tensor(stand.logNoiseSd) },
      left,
      dilations[l],
      turnSeed,
    );

    const label = `cycle ${Math.floor(turn / parts.length) + 1}, ${nameOf(parts[l])}`;
    const before = (restart * turnCount + turn) * settings.steps;
    const standAt = ({ parameters, objective }: Values<Reached<Parameters>>): Stand => ({
      components: stand.components.with(l, parameters.component),
      logNoiseSd: parameters.logNoiseSd,
      bound: objective[0],
    });
    const { bounds } = carry(context, { bounds: [] as number[] });
    const { output, steps } = yield* watchTraining(program, {
      phase: `Backfitting, ${label}`,
      steps: settings.steps,
      within: { before, total: settings.restarts * turnCount * settings.steps },
      cure: CURE,
      warn,
      memory,
      report(reached) {
        bounds.push(reached.objective[0]);
        return report(standAt(reached), turns);
      },
    });
    stand = standAt(output);
    cached[l] = await cachedMean({ ...parts[l], values: stand.components[l] }, recorded);
    turns = [...turns, turnFrame(recorded, label, left, cached[l], l)].slice(-MOST_TURNS_SHOWN);

    const hasDiverged = steps < settings.steps;
    if (turn < turnCount - 1 && !hasDiverged) continue;
    const late = bounds.slice(bounds.length >> 1);
    const score = late.reduce((a, b) => a + b) / late.length;
    return { stand: { ...stand, bound: score }, turns, steps: before + steps, hasDiverged };
  }
}

export async function* fit(
  problem: DynamicsProblem,
  settings: MrSettings,
  context: FitContext,
): Fitting<DynamicsModel> {
  const prepared = prepare(problem, settings, context);
  const { recorded, structure } = prepared;
  if (problem.controls.length === 0)
    context.warn(
      'mr-gpssm simulates from the controls and never reads the latest values, so without a control it forecasts little. Use envi or structural.',
    );
  const asked = askedResolutions(settings);
  const resolutions =
    asked.length > 0
      ? asked
      : yield* learn(context, 'resolutions', async function* () {
          yield { phase: 'Choosing the resolutions', step: 0, steps: 1 };
          return suitableResolutions(recorded, settings.window + settings.burnIn);
        });
  const like = blankComponent(structure, recorded.controls.width, 0);
  const parts: Part[] = [];
  for (const [l, resolution] of resolutions.entries())
    parts.push({
      resolution,
      simulator: await compileSimulator(like, recorded, resolution, settings, `component ${l}`, context),
    });

  const report = reporter(prepared, parts, context.backend);
  // The turns show the training readings, which a saved model does not keep.
  let turns: Frame[] = [];
  const learned = yield* learn(context, 'parameters', async function* () {
    let best = yield* backfit(prepared, parts, report, 0, context);
    let { steps } = best;
    for (let restart = 1; restart < settings.restarts; restart++) {
      const next = yield* backfit(prepared, parts, report, restart, context);
      ({ steps } = next);
      if (!next.hasDiverged && (best.hasDiverged || next.stand.bound > best.stand.bound)) best = next;
    }
    ({ turns } = best);
    return { ...best.stand, steps };
  });
  const { model, values } = report(learned, turns);
  const metrics = Object.fromEntries(resolutions.map((resolution, l) => [`resolution${l + 1}`, resolution]));
  const trained = learned.components.flatMap((own, l) =>
    own ? [{ component: constantsLike(like, own), resolution: resolutions[l] }] : [],
  );
  return {
    model,
    steps: learned.steps,
    values: { ...values, ...metrics },
    metrics,
    network: () => oneStepOnnx(problem, recorded, oneStepOf(trained, recorded.y.width, settings)),
  };
}
