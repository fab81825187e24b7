// The model that a set of samples stands for.
import { toModelUnits, toUserUnits } from '../../../blocks/scaling';
import type { Column } from '../../../data/table/numbers';
import {
  compile,
  randomKey,
  seedWords,
  zeros,
  zerosLike,
  type Program,
  type Tensor,
  type Tree,
  type Values,
} from '../../../engine';
import type { DynamicsModel, SeriesPrediction } from '../../../tasks/dynamics/types';
import { evenlySpaced } from '../../../tasks/pictures';
import type { Effort } from '../../../tasks/task';
import type { FitContext } from '../../method';
import { ensembleModels } from '../ensemble-model';
import { copyRows, estimatesOf, Mixture, PATHS_SHOWN, phasePortrait, targetPaths } from '../paths';
import {
  agreeOver,
  recordingsOfSpans,
  rowsIn,
  thinned,
  withTargets,
  type Block,
  type Recorded,
} from '../recorded';
import type { Sample } from './chain';
import type { Observed, Unknowns } from './density';
import { continued, systemOf, type Continued } from './forecast';
import { curveOf, type Curve } from './functions';
import { chainPictures, comparisonPicture, functionPicture, trajectoryPicture } from './pictures';
import type { Chain, FinishedChain } from './sampling';

const SAMPLES_IN_DRAFT = 16;
const CURVE_POINTS = 80;

type Samples = readonly Values<Sample>[];

/** Runs a function of one sample and one more input. It is compiled when first needed. */
function forEachSample<Output extends Tree>(
  like: Unknowns,
  extra: Tensor,
  output: (sample: Unknowns, extra: Tensor) => Output,
  { backend, keep }: FitContext,
): (sample: Values<Unknowns>, extra: ArrayLike<number>) => Promise<Values<Output>> {
  let compiled: Promise<Program<{ sample: Unknowns; extra: Tensor }, Output>> | undefined;
  return async ({ x, v, hyper }, values) => {
    compiled ??= compile(backend, { sample: zerosLike(like), extra }, (state) => ({
      state,
      output: output(state.sample, state.extra),
    })).then(keep);
    const program = await compiled;
    program.assign((state) => state.sample, { x, v, hyper });
    program.write((state) => state.extra, values);
    await program.run();
    return program.output();
  };
}

/** The rows that the samples answer: from the first known one, in recordings whose readings are as in training. */
function rowsAnswered(trained: Recorded, given: Recorded): number[] {
  return recordingsOfSpans(trained).flatMap((recording, k) =>
    agreeOver(trained, given, recording) ? rowsIn([[trained.spans[k][0], recording[1]]]) : [],
  );
}

/** Its models share their compiled programs. On another series than that of training, only the sampled functions serve. */
export function sampleModels(
  recorded: Recorded,
  observed: Observed,
  like: Unknowns,
  context: FitContext,
  isTrainingSeries = true,
): (chain: Chain, compared?: readonly FinishedChain[]) => DynamicsModel {
  const { rows, scalings } = recorded;
  const [width] = like.x.shape;
  const isCurve = width === 1 && recorded.controls.width === 0;
  const continueOne = forEachSample(
    like,
    randomKey(0),
    (sample, key) => continued(sample, recorded, observed, key),
    context,
  );
  const continueFrom = (sample: Values<Unknowns>, i: number): Promise<Values<Continued>> =>
    continueOne(sample, seedWords(context.seed, `forecast ${i}`));
  const smoothers = ensembleModels(
    recorded,
    { states: width, like: { v: like.v, hyper: like.hyper }, systemOf: (one) => systemOf(one, observed) },
    context,
  );
  const smootherOf = (samples: Samples): ReturnType<typeof smoothers> =>
    smoothers(samples.map(({ v, hyper }) => ({ v, hyper })));

  const curvePrograms = new Map<number, ReturnType<typeof forEachSample<Curve>>>();
  async function curvesAt(samples: Samples, at: Float64Array): Promise<Values<Curve>[]> {
    const curve =
      curvePrograms.get(at.length) ??
      forEachSample(like, zeros([1, at.length]), (one, x) => curveOf(one, x, observed.kernel), context);
    curvePrograms.set(at.length, curve);
    const curves = [];
    for (const sample of samples) curves.push(await curve(sample, toModelUnits(at, scalings[0]).y));
    return curves;
  }

  async function fromSamples(
    chain: Chain,
    compared: readonly FinishedChain[],
    targets: readonly Column[],
    effort: Effort,
  ): Promise<SeriesPrediction> {
    const { samples } = chain;
    const used = effort === 'draft' ? thinned(samples, SAMPLES_IN_DRAFT) : samples;
    const shown = thinned(used, PATHS_SHOWN);
    const [mixture, noise] = [new Mixture(rows, width), new Mixture(1, targets.length)];
    const paths: Block[] = [];
    for (const [i, sample] of used.entries()) {
      const { mean, variance, path, noiseVariance } = await continueFrom(sample, i);
      mixture.add(mean, variance);
      noise.add(noiseVariance);
      if (shown.includes(sample)) paths.push({ values: path, width });
    }
    const names = targets.map(({ name }) => name);
    const readings = toUserUnits(
      recorded.y.values.filter((_, i) => i % names.length === 0),
      scalings[0],
    ).toSorted();
    const at = evenlySpaced(readings[0], readings[readings.length - 1], CURVE_POINTS);
    const curves = (await curvesAt(shown, at)).map(({ mean }) => toUserUnits(mean, scalings[0]));
    return {
      estimates: estimatesOf(recorded, mixture, noise.mean.values, paths),
      pictures: [
        trajectoryPicture(recorded, paths, names),
        functionPicture(at, curves, names[0], !isCurve),
        ...(await chainPictures(recorded, chain)),
        ...comparisonPicture(recorded, compared),
        ...phasePortrait(recorded, mixture.mean, names[0]),
      ],
    };
  }

  const transitionOf = (chain: Chain): DynamicsModel['transitionAt'] =>
    isCurve
      ? async (at) => {
          const [next, process] = [new Mixture(at.length, 1), new Mixture(1, 1)];
          for (const { mean, variance, processVariance } of await curvesAt(chain.samples, at)) {
            next.add(mean, variance);
            process.add(processVariance);
          }
          const [{ scale }] = scalings;
          return {
            mean: toUserUnits(next.mean.values, scalings[0]),
            sd: next.variance.values.map((value) => scale * Math.sqrt(value)),
            processSd: scale * Math.sqrt(process.mean.values[0]),
          };
        }
      : undefined;
  if (!isTrainingSeries)
    return (chain) => ({ ...smootherOf(chain.samples), transitionAt: transitionOf(chain) });

  return (chain, compared = []) => ({
    async predict(targets, effort) {
      const answered = rowsAnswered(recorded, withTargets(recorded, targets));
      const own = await fromSamples(chain, compared, targets, effort);
      if (answered.length === rows) return own;
      const { estimates } = await smootherOf(chain.samples).predict(targets, effort);
      estimates.forEach((estimate, j) => {
        const { mean, sd, paths = [] } = own.estimates[j];
        copyRows(answered, mean, estimate.mean);
        copyRows(answered, sd, estimate.sd);
        estimate.paths = estimate.paths?.slice(0, paths.length);
        estimate.paths?.forEach((path, i) => copyRows(answered, paths[i], path));
      });
      return { ...own, estimates };
    },
    async draw(targets, count) {
      const { samples } = chain;
      const answered = rowsAnswered(recorded, withTargets(recorded, targets));
      const paths: Block[] = [];
      for (let i = 0; i < count; i++) {
        const { path } = await continueFrom(samples[Math.floor((i * samples.length) / count)], i);
        paths.push({ values: path, width });
      }
      const own = targetPaths(recorded, paths);
      if (answered.length === rows) return own;
      const smoothed = await smootherOf(samples).draw(targets, count);
      smoothed.forEach((draws, j) => draws.forEach((path, i) => copyRows(answered, own[j][i], path)));
      return smoothed;
    },
    transitionAt: transitionOf(chain),
  });
}
