import { InputError } from '../../../data/errors';
import { constantsLike, zeros, type Backend, type Probe } from '../../../engine';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import type { Frame } from '../../../tasks/pictures';
import { learn, type Remembering } from '../../memory';
import type { FitContext, Fitting } from '../../method';
import { oneStepOnnx } from '../one-step';
import { record } from '../recorded';
import { checkLearnable } from '../refusals';
import type { MrSettings } from '.';
import { backfit, compileTurn, type Prepared, type Report } from './backfit';
import { dilationOf } from './bound';
import { blankComponent } from './component';
import { modelOf, type Part } from './model';
import { oneStepOf } from './onnx';
import { componentPictures, stepResponses } from './pictures';
import { suitableResolutions } from './resolutions';
import { compileSimulator } from './simulate';

const MOST_ROWS = 1_000_000;
const FEWEST_STEPS_IN_WINDOW = 6;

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

export function probe(problem: DynamicsProblem, settings: MrSettings): Probe {
  const prepared = prepare(problem, settings);
  const { recorded, structure } = prepared;
  const start = {
    component: blankComponent(structure, recorded.controls.width, 0),
    logNoiseSd: zeros([recorded.y.width]),
  };
  return (backend) => compileTurn(backend, prepared, start, recorded.y, dilationOf(recorded, 1, settings), 0);
}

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
