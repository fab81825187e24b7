// One step up (T / T_b) · mean ℓ(vₙ, window n) − KL[q(v) ‖ p(v)].
import { clipped } from '../../../blocks/ascent';
import { inducingKl, posteriorWithFactor } from '../../../blocks/gp/sparse';
import { naturalStep, type FactoredGaussian } from '../../../blocks/natural-gradient';
import {
  adamStart,
  adamStep,
  add,
  compile,
  constantsLike,
  div,
  evaluate,
  exp,
  leavesOf,
  less,
  mapTree,
  maximum,
  minimum,
  mul,
  neg,
  randomKey,
  split,
  stopGradient,
  sub,
  sum,
  valueAndGrad,
  wasmBackend,
  where,
  zeros,
  type AdamState,
  type Backend,
  type Operand,
  type Program,
  type Tensor,
} from '../../../engine';
import { diagonalMatrix } from '../../../kernels';
import { knownValues } from '../recorded';
import { logJoint, type LogJoint } from './joint';
import { findModes, isSound, laplaceEvidence, reachableTolerance } from './mode';
import { drawFunctions, modelOf, type Parameters, type Prepared } from './model';
import { SOBOL_WARM_UP, type Start } from './start';
import { constrained, inverseSoftplus, unconstrained, type Unconstrained } from './unconstrained';
import { randomWindows, startingPath } from './windows';

const STEPS_PER_DECAY = 500;
/** The gradient of log det H has no bound as H nears a singular matrix, so both optimisers limit a step. */
const LONGEST_GRADIENT = 1;
const LONGEST_MOVE = 1;
/** So many steps in a row that drop every draw count as divergence. */
const MOST_EMPTY_STEPS = 10;
const DIVERGED = -1e31;

/** Finds the modes at `current`. The objective, for each known value, is then right in value and gradient at that point. */
export function localObjective(
  current: Parameters,
  key: Tensor,
  prepared: Prepared,
  { tolerance, klWeight }: { tolerance: number; klWeight: Operand },
): { kept: Tensor; objective: (parameters: Parameters) => Tensor } {
  const { recorded, settings, states, stretches, length } = prepared;
  const [functionKey, windowKey, startKey] = split(key, 3);
  const { windows, readings, weights } = randomWindows(
    recorded,
    stretches,
    { length, count: settings.draws },
    windowKey,
  );
  const jointOf = ({ theta, q }: Parameters): LogJoint =>
    logJoint(
      modelOf(theta, prepared),
      drawFunctions(q, functionKey, settings.draws),
      windows,
      settings.residual,
    );

  const start = startingPath(readings, modelOf(current.theta, prepared).offset, states, startKey);
  const search = findModes(jointOf(current), start, { trials: settings.trials, tolerance });
  const isKept = isSound(search, current.theta.gp);
  const kept = sum(isKept);
  const known = knownValues(recorded);
  return {
    kept,
    objective(parameters) {
      const evidence = laplaceEvidence(jointOf(parameters), search, isKept, settings);
      const kl = inducingKl(posteriorWithFactor(parameters.q.mean, parameters.q.factor));
      const bound = sub(div(sum(mul(evidence, weights)), maximum(kept, 1)), mul(kl, klWeight));
      return where(kept, div(bound, known), 0);
    },
  };
}

/** Adam takes q(v) too if it is diagonal. */
type ByAdam = { theta: Unconstrained; diagonal: { mean: Tensor; logSds: Tensor } | undefined };

export type Reached = {
  /** Of the last step that kept a draw. */
  parameters: Parameters;
  objective: Tensor;
  /** Draws, since the first step. */
  dropped: Tensor;
  /** R, at those parameters. */
  noiseVariance: Tensor;
};

type State = {
  adam: AdamState<ByAdam>;
  full: FactoredGaussian | undefined;
  key: Tensor;
  reached: Omit<Reached, 'noiseVariance'>;
  emptySteps: Tensor;
};

function parametersOf({ theta: free, diagonal }: ByAdam, full: FactoredGaussian | undefined): Parameters {
  const theta = constrained(free);
  if (diagonal) return { theta, q: { mean: diagonal.mean, factor: diagonalMatrix(exp(diagonal.logSds)) } };
  return { theta, q: full as FactoredGaussian };
}

function trainingStep(
  state: State,
  prepared: Prepared,
  tolerance: number,
): { state: State; output: Reached } {
  const { settings, recorded } = prepared;
  const { adam, full, reached } = state;
  const [nextKey, key] = split(state.key);
  const warmth = settings.warmUp > 0 ? minimum(div(adam.steps, settings.warmUp), 1) : 1;
  const isPretraining = settings.start === 'sobol' ? less(adam.steps, settings.warmUp) : 0;
  const decay = exp(mul(adam.steps, Math.log(settings.decay) / STEPS_PER_DECAY));

  const current = parametersOf(adam.parameters, full);
  const { kept, objective } = localObjective(current, key, prepared, { tolerance, klWeight: warmth });
  const { value, gradient } = valueAndGrad((free: { byAdam: ByAdam; full: State['full'] }) => {
    const { theta, q } = parametersOf(free.byAdam, free.full);
    const inducing = settings.start === 'grid' ? stopGradient(theta.gp.inducing) : theta.gp.inducing;
    return objective({ theta: { ...theta, gp: { ...theta.gp, inducing } }, q });
  })({ byAdam: adam.parameters, full });

  const rate = where(isPretraining, SOBOL_WARM_UP.rate, mul(decay, settings.rate));
  const next = adamStep(adam, clipped(gradient.byAdam, LONGEST_GRADIENT), { rate: neg(rate) });
  const { theta } = next.parameters;
  const [from, to] = SOBOL_WARM_UP.processVariances.map(Math.log);
  const lowered = exp(add(from, mul(minimum(div(next.steps, Math.max(settings.warmUp, 1)), 1), to - from)));
  const processVariance = where(isPretraining, inverseSoftplus(lowered), theta.processVariance);

  // A natural step has the units of the whole bound.
  const known = knownValues(recorded);
  const nextFull =
    full &&
    gradient.full &&
    naturalStep(full, gradient.full, mul(decay, settings.naturalRate * known), { longestMove: LONGEST_MOVE });

  const vouched = leavesOf(reached.parameters);
  const emptySteps = where(kept, 0, add(state.emptySteps, 1));
  const output = {
    parameters: mapTree(current, (leaf, i) => where(kept, leaf, vouched[i])),
    objective: where(kept, value, where(less(emptySteps, MOST_EMPTY_STEPS), reached.objective, DIVERGED)),
    dropped: add(reached.dropped, sub(settings.draws, kept)),
  };
  return {
    state: {
      adam: { ...next, parameters: { ...next.parameters, theta: { ...theta, processVariance } } },
      full: nextFull,
      key: nextKey,
      reached: output,
      emptySteps,
    },
    output: { ...output, noiseVariance: modelOf(output.parameters.theta, prepared).noiseVariance },
  };
}

export async function compileTraining(
  backend: Backend,
  prepared: Prepared,
  { parameters, logSds }: Start,
  seed: number,
): Promise<Program<State, Reached>> {
  const { q } = parameters;
  const free = unconstrained(parameters.theta);
  const theta = constantsLike(free, await evaluate(wasmBackend('float64'), free));
  const isDiagonal = prepared.settings.optimiser === 'adam';
  const initial: State = {
    adam: adamStart({ theta, diagonal: isDiagonal ? { mean: q.mean, logSds } : undefined }),
    full: isDiagonal ? undefined : q,
    key: randomKey(seed, 'training'),
    reached: { parameters, objective: zeros([]), dropped: zeros([]) },
    emptySteps: zeros([]),
  };
  const tolerance = reachableTolerance(prepared.settings.tolerance, backend);
  return compile(backend, initial, (state) => trainingStep(state, prepared, tolerance), { precise: true });
}
