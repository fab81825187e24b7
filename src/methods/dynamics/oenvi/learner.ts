// For each sample: one draw of the function, one step of the ensemble filter, and one step of Adam on lₜ − λ KL.
// The particles are carried as plain values, so no gradient reaches an earlier sample.
import { clipped } from '../../../blocks/ascent';
import { drawInducing, inducingKl, marginalAt, sparseGp } from '../../../blocks/gp/sparse';
import { delayMean } from '../../../blocks/state-space/delays';
import {
  predictEnsemble,
  transitionInputs,
  updateEnsemble,
  type System,
} from '../../../blocks/state-space/ensemble';
import { InputError } from '../../../data/errors';
import {
  adamStart,
  adamStep,
  add,
  broadcastTo,
  column,
  div,
  full,
  leavesOf,
  mapTree,
  mean,
  mul,
  normal,
  reshape,
  scan,
  slice,
  split,
  sqrt,
  square,
  sub,
  sum,
  vjp,
  where,
  zeros,
  zerosLike,
  type AdamState,
  type Tensor,
} from '../../../engine';
import { asColumns } from '../../../kernels';
import type { Learner, Moments, SampleTensors, StepReport, StreamShape } from '../../streams/learner';
import { onFile } from '../../streams/on-file';
import { PATHS_SHOWN } from '../paths';
import { blankTransition, sensorVariance, varianceOf, type TransitionParameters } from '../transition';
import type { OenviSettings } from '.';

const MOST_COLUMNS = 16;
const START = { length: 2.5, sd: 0.7, processSd: 0.25, noiseSd: 0.15, delayedSd: 0.02 };
const LONGEST_GRADIENT = 300;
/** Forecasts use the parameters averaged over about this many samples, since single steps wander. */
const AVERAGED_OVER = 30;
/** Adam would take full steps along the faint pull of the prior on what no sample informs. */
const ADAM_EPSILON = 1e-2;
const [FINAL_RATE, HALVING_STEPS] = [0.1, 100];
/** Neighbouring samples err alike, so the usual momentum overshoots. */
const MOMENTUM = 0.3;
const PATHS_PER_PARTICLE = 4;

type Parameters = TransitionParameters & { logNoiseSd: Tensor };
/** The particles are [states, 1, N]. */
export type State = { adam: AdamState<Parameters>; average: Parameters; particles: Tensor };

function startOf({ scalings, controls, seed }: StreamShape, settings: OenviSettings): Parameters {
  const states = Math.max(settings.states, scalings.length);
  const { gp, q } = blankTransition({ ...settings, states, residual: true }, controls, seed);
  const logs = (sd: number): Tensor =>
    column(
      Array.from({ length: states }, (_, d) =>
        Math.log(settings.mean === 'delays' && d >= scalings.length ? START.delayedSd : sd),
      ),
    );
  return {
    gp: { ...gp, logLengths: full(gp.logLengths.shape, Math.log(START.length)), logSd: logs(START.sd) },
    q: { ...q, mean: zeros(q.mean.shape) },
    logProcessSd: logs(START.processSd),
    logNoiseSd: full([scalings.length], Math.log(START.noiseSd)),
  };
}

function momentsOver(particles: Tensor): Moments {
  const flat = reshape(particles, [particles.shape[0], particles.size / particles.shape[0]]);
  const centre = mean(flat, 1);
  return { mean: centre, variance: mean(square(sub(flat, asColumns(centre))), 1) };
}

export function learner(shape: StreamShape, settings: OenviSettings): Learner<State> {
  const targets = shape.scalings.length;
  const start = startOf(shape, settings);
  const [states] = start.q.mean.shape;
  const ensemble = [states, 1, settings.particles];
  const withMean = (f: Tensor, x: Tensor, controls: Tensor): Tensor =>
    settings.mean === 'zero' ? f : add(f, settings.mean === 'identity' ? x : delayMean(x, controls, targets));

  const systemOf = (parameters: Parameters, v: Tensor): System => {
    const gp = sparseGp(parameters.gp, settings.kernel);
    return {
      noiseVariance: sensorVariance(parameters.logNoiseSd, settings.noiseVariance, shape),
      transition(x, controls) {
        const f = gp.given(v, transitionInputs(x, controls));
        return {
          mean: withMean(f.mean, x, controls),
          variance: add(f.variance, varianceOf(parameters.logProcessSd)),
        };
      },
    };
  };

  function step(
    { adam, average, particles }: State,
    sample: SampleTensors,
    key: Tensor,
  ): { state: State; report: StepReport } {
    const [functionKey, processKey, readingKey] = split(key, 3);
    const row = {
      y: asColumns(sample.y),
      mask: asColumns(sample.mask),
      controls: asColumns(sample.controls),
      processNoise: normal(processKey, ensemble),
      readingNoise: normal(readingKey, ensemble.with(0, targets)),
    };
    const { value, pull } = vjp((parameters: Parameters) => {
      const system = systemOf(parameters, drawInducing(parameters.q, functionKey));
      const before = where(sample.restarts, row.processNoise, predictEnsemble(system, particles, row));
      const { particles: after, logLikelihood } = updateEnsemble(system, before, row);
      const loss = sub(mul(inducingKl(parameters.q), settings.klWeight), sum(logLikelihood));
      return { loss, before, after, logLikelihood, noiseVariance: system.noiseVariance };
    }, adam.parameters);
    const gradient = pull({ ...zerosLike(value), loss: full([], 1) });
    const fading = settings.decay
      ? add(FINAL_RATE, div(1 - FINAL_RATE, add(div(adam.steps, HALVING_STEPS), 1)))
      : 1;
    const moved = leavesOf(
      adamStep(adam, clipped(gradient, LONGEST_GRADIENT), {
        rate: mul(fading, settings.rate),
        beta1: settings.decay ? MOMENTUM : undefined,
        epsilon: ADAM_EPSILON,
      }),
    );
    const latest = leavesOf(adam.parameters);
    const learns = mul(sample.learns, sum(sample.mask));
    const predicted = momentsOver(slice(value.before, 0, targets));
    return {
      state: {
        adam: mapTree(adam, (leaf, i) => where(learns, moved[i], leaf)),
        average: mapTree(average, (leaf, i) =>
          where(learns, add(leaf, div(sub(latest[i], leaf), AVERAGED_OVER)), leaf),
        ),
        particles: value.after,
      },
      report: {
        predicted: { ...predicted, variance: add(predicted.variance, value.noiseVariance) },
        filtered: momentsOver(slice(value.after, 0, targets)),
        hidden: momentsOver(value.after),
        values: {
          logLikelihood: value.logLikelihood,
          noiseSd: mul(sqrt(slice(value.noiseVariance, 0, 1)), shape.scalings[0].scale),
        },
      },
    };
  }

  return {
    initial: { adam: adamStart(start), average: start, particles: zeros(ensemble) },
    step,
    forecast({ average: parameters, particles }, controls, key) {
      const [functionKey, processKey] = split(key);
      const paths = [states, 1, PATHS_PER_PARTICLE * settings.particles];
      const system = systemOf(parameters, drawInducing(parameters.q, functionKey, paths[2]));
      return scan(
        (x, row) => {
          const next = predictEnsemble(system, x, row);
          const seen = slice(next, 0, targets);
          const { mean: centre, variance } = momentsOver(seen);
          const shown = reshape(slice(seen, 0, PATHS_SHOWN, 2), [targets, PATHS_SHOWN]);
          return {
            carry: next,
            output: { mean: centre, variance: add(variance, system.noiseVariance), paths: shown },
          };
        },
        reshape(broadcastTo(particles, [states, PATHS_PER_PARTICLE, settings.particles]), paths),
        { controls: asColumns(controls), processNoise: normal(processKey, [controls.shape[0], ...paths]) },
      ).outputs;
    },
    oneStep: ({ average: { gp, q, logProcessSd } }) => ({
      states,
      next(x, controls) {
        const f = marginalAt(sparseGp(gp, settings.kernel), q, transitionInputs(x, controls));
        return { mean: withMean(f.mean, x, controls), variance: add(f.variance, varianceOf(logProcessSd)) };
      },
    }),
    scene({ average: parameters, particles }, grid) {
      const shown = reshape(slice(particles, 0, targets), [targets, settings.particles]);
      if (states > targets) return { particles: shown };
      const controls = zeros([shape.controls, grid.shape[1]]);
      const f = marginalAt(
        sparseGp(parameters.gp, settings.kernel),
        parameters.q,
        transitionInputs(grid, controls),
      );
      return { particles: shown, field: { mean: withMean(f.mean, grid, controls), variance: f.variance } };
    },
  };
}

export const implementation = onFile<OenviSettings>('oenvi', {
  learner,
  checkWidth(targets, controls) {
    if (targets + controls > MOST_COLUMNS)
      throw new InputError(
        `oenvi takes at most ${MOST_COLUMNS} targets and controls, not ${targets + controls}. Name fewer, or use svmc.`,
      );
  },
});
