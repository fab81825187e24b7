// Where training starts: from a regression on guessed states, or as in one of the paper's two experiments.
import { factorOf } from '../../../blocks/gp/sparse';
import {
  constantsLike,
  evaluate,
  full,
  HostRandom,
  log,
  mul,
  square,
  sum,
  tensor,
  wasmBackend,
  zeros,
  type Tensor,
} from '../../../engine';
import { eye, triangularSolve } from '../../../kernels';
import { evenlySpaced } from '../../../tasks/pictures';
import { startingStates } from '../start-states';
import { regressedTransition } from '../start-transition';
import type { Parameters, Prepared } from './model';
import { sobolPoints } from './sobol';

/** During the warm-up of that start, Adam has this rate and Q is lowered between these values. */
export const SOBOL_WARM_UP = { rate: 0.003, processVariances: [0.01, 0.001] };
const PAPER_NOISE_VARIANCE = 0.005;
const START_NOISE_SD = 0.1;
/** The paper's grid, −4 to 2, reaches about this share of the readings' range past each end. */
const GRID_MARGIN = 0.2;

export type Start = {
  parameters: Parameters;
  /** Of q(v), if it is to be diagonal: [states, M]. */
  logSds: Tensor;
};

/** A function near 0, of which the model is at first almost sure. */
export function paperStart({ recorded, settings, states }: Prepared, seed: number): Start {
  const { inducing: M } = settings;
  const { y, controls } = recorded;
  const inputs = states + controls.width;
  const random = new HostRandom(seed, 'start');
  const [low, high] = [Math.min, Math.max].map((pick) => y.values.reduce((a, b) => pick(a, b)));
  const [side, margin] = [Math.max(-low, high, 1), Math.max(GRID_MARGIN * (high - low), 0.5)];
  const chosen =
    settings.start === 'grid'
      ? {
          Z: evenlySpaced(low - margin, high + margin, M),
          length: 2,
          variance: 2,
          Q: 0.0025,
          spread: 1e-3,
          sd: 1e-5,
        }
      : {
          Z: sobolPoints(M, inputs, random).map((share) => side * (share - 0.5)),
          length: Math.sqrt(3),
          variance: 0.25,
          Q: SOBOL_WARM_UP.processVariances[0],
          spread: 5e-3,
          sd: 1e-3,
        };
  const factor = new Float64Array(states * M * M).map((_, i) => ((i % (M * M)) % (M + 1) ? 0 : chosen.sd));
  return {
    parameters: {
      theta: {
        gp: {
          inducing: tensor(chosen.Z, [1, M, inputs]),
          logLengths: full([1, inputs], Math.log(chosen.length)),
          logSd: full([1, 1], Math.log(chosen.variance) / 2),
        },
        logProcessSd: full([states, 1], Math.log(chosen.Q) / 2),
        logNoiseSd: full([y.width], Math.log(PAPER_NOISE_VARIANCE) / 2),
        offset: zeros([y.width]),
      },
      q: {
        mean: tensor(
          Float64Array.from({ length: states * M }, () => chosen.spread * random.normal()),
          [states, M],
        ),
        factor: tensor(factor, [states, M, M]),
      },
    },
    logSds: full([states, M], Math.log(chosen.sd)),
  };
}

export async function* startOf(prepared: Prepared, seed: number): AsyncGenerator<void, Start, void> {
  const { recorded, settings, states } = prepared;
  if (settings.start !== 'regression') return paperStart(prepared, seed);
  const structure = { ...settings, states, kernel: 'se', isShared: true } as const;
  const { gp, q, logProcessSd } = yield* regressedTransition(
    recorded,
    await startingStates(recorded, states),
    structure,
    seed,
  );
  const factor = factorOf(q);
  const { width } = recorded.y;
  const start = {
    parameters: {
      theta: {
        gp,
        logProcessSd,
        logNoiseSd: full([width], Math.log(START_NOISE_SD)),
        offset: zeros([width]),
      },
      q: { mean: q.mean, factor },
    },
    // The nearest diagonal Gaussian keeps the diagonal of the precision.
    logSds: mul(log(sum(square(triangularSolve(factor, eye(settings.inducing))), 1)), -0.5),
  };
  return constantsLike(start, await evaluate(wasmBackend('float64'), start));
}
