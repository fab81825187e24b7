// One round of any of the three samplers, as a compiled step.
import { fadingRate } from '../../../blocks/ascent';
import { sghmcStart, sghmcStep, type SghmcState } from '../../../blocks/samplers/sghmc';
import {
  adamStart,
  adamStep,
  add,
  compile,
  concat,
  constantsLike,
  div,
  evaluate,
  floor,
  full,
  grad,
  iterate,
  leavesOf,
  less,
  mapTree,
  mul,
  randomKey,
  reshape,
  slice,
  split,
  stack,
  uniform,
  wasmBackend,
  where,
  zeros,
  type AdamState,
  type Backend,
  type Program,
  type Tensor,
} from '../../../engine';
import { sideOf, take } from '../../../kernels';
import type { FfvdSettings } from '.';
import {
  drawFunction,
  functionGiven,
  inducingValues,
  logCollapsed,
  logHyperPrior,
  logJoint,
  type Hyper,
  type Observed,
  type Unknowns,
} from './density';
import { particleSweep } from './particle-sweep';

const FINAL_SHARE_OF_RATE = 0.1;

/** Each has the latest samples along a new first axis. */
type Remembered = Pick<Unknowns, 'x' | 'v'>;

type ChainState = {
  now: Unknowns;
  /** Over those unknowns that take Hamiltonian steps. */
  hamiltonian: SghmcState<Partial<Unknowns>>;
  adam: AdamState<Hyper>;
  remembered: Remembered;
  round: Tensor;
  key: Tensor;
};

export type Sample = Unknowns & {
  /** The inducing values L v. */
  u: Tensor;
  /** log q(x, v) for each row, whichever the sampler. */
  objective: Tensor;
  /** From 1. */
  round: Tensor;
};

export function burnInRounds({ steps, burnIn }: FfvdSettings): number {
  return Math.floor(steps * burnIn);
}

function hamiltonianPart({ x, v, hyper }: Unknowns, settings: FfvdSettings): Partial<Unknowns> {
  return {
    ...(settings.sampler !== 'particle' && { x }),
    ...(settings.sampler === 'joint' && { v }),
    ...(settings.hyperParameters === 'sampled' && { hyper }),
  };
}

function logTarget(unknowns: Unknowns, observed: Observed, { sampler }: FfvdSettings): Tensor {
  const logDensity = sampler === 'joint' ? logJoint : logCollapsed;
  return add(logDensity(unknowns, observed), logHyperPrior(unknowns.hyper));
}

/** Moves every unknown that is sampled. */
function move(
  state: ChainState,
  observed: Observed,
  settings: FfvdSettings,
  isAdapting: Tensor,
  key: Tensor,
): Pick<ChainState, 'now' | 'hamiltonian'> {
  const [sweepKey, leapKey, functionKey] = split(key, 3);
  let { now, hamiltonian } = state;
  if (settings.sampler === 'particle') now = { ...now, x: particleSweep(now, observed, sweepKey, settings) };
  if (leavesOf(hamiltonian.position).length > 0) {
    const count = sideOf(now.x);
    // Every row bears on a hyper-parameter, so its curvature is T times a state's. The stable step falls as its fourth root.
    const whole = full([], 1);
    const hyper = mapTree(now.hyper, () => full([], count ** -0.25));
    const shares = hamiltonianPart({ x: whole, v: whole, hyper }, settings);
    const options = { ...settings, shares, count, isAdapting };
    const logDensity = (part: Partial<Unknowns>): Tensor =>
      logTarget({ ...now, ...part }, observed, settings);
    ({ hamiltonian } = iterate(
      settings.leaps,
      (before) => {
        const [nextKey, stepKey] = split(before.key);
        return { hamiltonian: sghmcStep(before.hamiltonian, logDensity, stepKey, options), key: nextKey };
      },
      { hamiltonian, key: leapKey },
    ));
    now = { ...now, ...hamiltonian.position };
  }
  if (settings.sampler !== 'joint')
    now = { ...now, v: drawFunction(functionGiven(now, observed), functionKey) };
  return { now, hamiltonian };
}

/** One step of Adam on the hyper-parameters, at a random one of the remembered samples. */
function learn(
  { adam, remembered }: ChainState,
  observed: Observed,
  settings: FfvdSettings,
  key: Tensor,
): AdamState<Hyper> {
  const pick = floor(mul(uniform(key, []), settings.memory));
  const sample = mapTree(remembered, (all) => take(all, pick));
  const gradient = grad((hyper: Hyper) =>
    div(logTarget({ ...sample, hyper }, observed, settings), -sideOf(sample.x)),
  )(adam.parameters);
  const schedule = { rate: settings.rate, steps: burnInRounds(settings), finalShare: FINAL_SHARE_OF_RATE };
  return adamStep(adam, gradient, { rate: fadingRate(adam.steps, schedule) });
}

function nextRound(
  before: ChainState,
  observed: Observed,
  settings: FfvdSettings,
): { state: ChainState; output: Sample } {
  const [key, moveKey, learnKey] = split(before.key, 3);
  const isBurningIn = less(before.round, burnInRounds(settings));
  const moved = move(before, observed, settings, isBurningIn, moveKey);
  const { now } = moved;
  const round = add(before.round, 1);
  const latest = leavesOf({ x: now.x, v: now.v });
  const remembered = mapTree(before.remembered, (all, i) =>
    slice(concat([reshape(latest[i], all.shape.with(0, 1)), all]), 0, settings.memory),
  );
  const state = { ...before, ...moved, remembered, round, key };
  if (settings.hyperParameters === 'learned') {
    const learned = leavesOf(learn(state, observed, settings, learnKey));
    state.adam = mapTree(before.adam, (old, i) => where(isBurningIn, learned[i], old));
    state.now = { ...now, hyper: state.adam.parameters };
  }
  const objective = div(logJoint(now, observed), sideOf(now.x));
  return { state, output: { ...now, u: inducingValues(now, observed.kernel), objective, round } };
}

export async function compileChain(
  backend: Backend,
  observed: Observed,
  start: Unknowns,
  settings: FfvdSettings,
  seed: number,
): Promise<Program<ChainState, Sample>> {
  const copies = mapTree({ x: start.x, v: start.v }, (one) => stack(Array(settings.memory).fill(one)));
  const initial: ChainState = {
    now: start,
    hamiltonian: sghmcStart(hamiltonianPart(start, settings)),
    adam: adamStart(start.hyper),
    remembered: constantsLike(copies, await evaluate(wasmBackend('float64'), copies)),
    round: zeros([]),
    key: randomKey(seed, 'chain'),
  };
  return compile(backend, initial, (state) => nextRound(state, observed, settings));
}
