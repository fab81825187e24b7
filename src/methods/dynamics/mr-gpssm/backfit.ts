// Backfitting: each component in turn is trained on what the cached simulations of the others leave.
import { compileAscent, type Reached } from '../../../blocks/ascent';
import { constantsLike, tensor, type Backend, type Values } from '../../../engine';
import type { DynamicsModel, DynamicsProblem } from '../../../tasks/dynamics/types';
import type { Frame } from '../../../tasks/pictures';
import { carry } from '../../memory';
import type { FitContext, Fitted, Progress } from '../../method';
import { watchTraining } from '../../training';
import type { Block, Recorded } from '../recorded';
import type { Structure } from '../transition';
import type { MrSettings } from '.';
import { bound, dilationOf, type Dilation, type Parameters } from './bound';
import { blankComponent, restoringComponent, type Component } from './component';
import { cachedMean, nameOf, type Part } from './model';
import { turnFrame } from './pictures';

const MOST_TURNS_SHOWN = 40;
const CURE = 'Lower the rate, or shorten the window.';

export interface Prepared {
  problem: DynamicsProblem;
  recorded: Recorded;
  settings: MrSettings;
  structure: Structure;
}

/** The parameters, with the bound that they gave. A component has none before its first turn. */
interface Stand {
  components: (Values<Component> | undefined)[];
  logNoiseSd: Float64Array;
  bound: number;
}

export type Report = (stand: Stand, turns: Frame[]) => Omit<Fitted<DynamicsModel>, 'steps'>;

export function compileTurn(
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

/** Its bound is the last turn's, averaged over its second half. */
export async function* backfit(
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
