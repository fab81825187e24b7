// Predicts with any learned system. For each draw of the function, an ensemble is filtered through every row and
// smoothed back. Where nothing more is known, that is a free simulation in which each path keeps its one function.
import {
  applyGain,
  crossCovariance,
  emitted,
  predictEnsemble,
  updateEnsemble,
  type System,
} from '../../blocks/state-space/ensemble';
import type { Column } from '../../data/table/numbers';
import {
  add,
  compile,
  concat,
  mean,
  mul,
  normal,
  permuteAxes,
  randomKey,
  reshape,
  scan,
  seedWords,
  slice,
  split,
  square,
  sub,
  tensor,
  where,
  zeros,
  zerosLike,
  type Program,
  type Tensor,
  type Tree,
  type Values,
} from '../../engine';
import { asColumns, cholesky, choleskySolve, eye, fromNextTime } from '../../kernels';
import type { DynamicsModel } from '../../tasks/dynamics/types';
import type { Picture } from '../../tasks/pictures';
import type { FitContext } from '../method';
import { estimatesOf, Mixture, PATHS_SHOWN, phasePortrait, targetPaths } from './paths';
import { asTensor, firstRowFlags, withTargets, type Block, type Recorded } from './recorded';

const PARTICLES = 32;
/** Draws of the function. A long series gets fewer, down to the draft's. */
const DRAWS = { draft: 6, full: 48 };
const ROWS_TIMES_DRAWS = 100_000;
/** Keeps the smoother's gain bounded where the ensemble has collapsed. */
const SMOOTHER_JITTER = 1e-5;
const ROWS_IN_CLOUD = 12;

export interface LearnedSystem<P extends Tree> {
  states: number;
  /** Only its shapes are read. */
  like: P;
  /** Draws one function. */
  systemOf: (parameters: P, key: Tensor) => System;
  /** Pictures of the first state's particles over the last training rows, each [rows, particles]. */
  showParticles?: (cloud: {
    firstRow: number;
    particles: number;
    predicted: Float64Array;
    updated: Float64Array;
  }) => Picture[];
}

type Inputs<P extends Tree> = { parameters: P; y: Tensor; mask: Tensor; key: Tensor };
/** The moments and one path are [rows, states]. */
type Pass = Record<'mean' | 'variance' | 'path' | 'noiseVariance' | 'predicted' | 'updated', Tensor>;

/** xₜ ← xₜ + Cov(xₜ, x̃ₜ₊₁) Cov(x̃ₜ₊₁)⁻¹ (xₜ₊₁ − x̃ₜ₊₁), where x̃ is the predicted ensemble. */
function smoothed({ addedVariance }: System, predicted: Tensor, updated: Tensor, restarts: Tensor): Tensor {
  const extra = mul(eye(predicted.shape[1]), add(addedVariance ?? 0, SMOOTHER_JITTER));
  return scan(
    (correction, row) => {
      const factor = cholesky(add(crossCovariance(row.next, row.next), extra));
      const output = add(
        row.updated,
        applyGain(choleskySolve(factor, crossCovariance(row.next, row.updated)), correction),
      );
      return { carry: where(row.restarts, 0, sub(output, row.predicted)), output };
    },
    zeros(predicted.shape.slice(1)),
    { predicted, updated, restarts, next: fromNextTime(predicted) },
    { reverse: true },
  ).outputs;
}

function cloudRows({ spans, recordings }: Recorded): [number, number] {
  const [from, to] = spans.at(-1) ?? recordings[0];
  return [Math.max(from, to - ROWS_IN_CLOUD), to];
}

function pass<P extends Tree>(
  recorded: Recorded,
  { states, systemOf }: LearnedSystem<P>,
  { parameters, y, mask, key }: Inputs<P>,
): Pass {
  const { rows } = recorded;
  const [functionKey, processKey, readingKey] = split(key, 3);
  const system = systemOf(parameters, functionKey);
  const restarts = tensor(firstRowFlags(recorded));
  const { predicted, updated } = scan(
    (particles, row) => {
      const before = where(row.restarts, row.processNoise, predictEnsemble(system, particles, row));
      const after = updateEnsemble(system, before, row).particles;
      return { carry: after, output: { predicted: before, updated: after } };
    },
    zeros([states, 1, PARTICLES]),
    {
      restarts,
      y: asColumns(y),
      mask: asColumns(mask),
      controls: asColumns(asTensor(recorded.controls, rows)),
      processNoise: normal(processKey, [rows, states, 1, PARTICLES]),
      readingNoise: normal(readingKey, [...y.shape, 1, PARTICLES]),
    },
  ).outputs;
  const hidden = reshape(smoothed(system, predicted, updated, restarts), [rows, states, PARTICLES]);
  const readings = permuteAxes(emitted(system, permuteAxes(hidden, [1, 0, 2])), [1, 0, 2]);
  const particles = system.emission ? concat([readings, slice(hidden, y.shape[1], states, 1)], 1) : hidden;
  const centre = mean(particles, 2);
  const cloudOf = (all: Tensor): Tensor => slice(slice(all, ...cloudRows(recorded)), 0, 1, 1);
  return {
    mean: centre,
    variance: add(mean(square(sub(particles, asColumns(centre))), 2), system.addedVariance ?? 0),
    path: slice(particles, 0, 1, 2),
    noiseVariance: system.noiseVariance,
    predicted: cloudOf(predicted),
    updated: cloudOf(updated),
  };
}

/** The models share one compiled program. A model's draws of the function take its sets of parameters in turn. */
export function ensembleModels<P extends Tree>(
  recorded: Recorded,
  learned: LearnedSystem<P>,
  { backend, seed, keep }: FitContext,
): (parameters: readonly Values<P>[]) => Required<Pick<DynamicsModel, 'predict' | 'draw'>> {
  const { rows } = recorded;
  const { states: width, like, showParticles } = learned;
  let compiled: Promise<Program<Inputs<P>, Pass>> | undefined;

  async function* passes(
    sets: readonly Values<P>[],
    { y, mask }: Recorded,
    count: number,
  ): AsyncGenerator<Values<Pass>> {
    const blank = zeros([rows, y.width]);
    const initial = {
      parameters: zerosLike(like),
      y: blank,
      mask: blank,
      key: randomKey(seed),
    };
    compiled ??= compile(backend, initial, (state) => ({
      state,
      output: pass(recorded, learned, state),
    })).then(keep);
    const program = await compiled;
    program.write((state) => state.y, y.values);
    program.write((state) => state.mask, mask.values);
    for (let i = 0; i < count; i++) {
      program.assign((state) => state.parameters, sets[Math.floor((i * sets.length) / count)]);
      program.write((state) => state.key, seedWords(seed, `function ${i}`));
      await program.run();
      yield await program.output();
    }
  }

  return (sets) => ({
    async predict(targets, effort) {
      const given = withTargets(recorded, targets);
      const count = Math.max(DRAWS.draft, Math.min(DRAWS[effort], Math.floor(ROWS_TIMES_DRAWS / rows)));
      const [mixture, noise] = [new Mixture(rows, width), new Mixture(1, targets.length)];
      const paths: Block[] = [];
      let cloud: Picture[] | undefined;
      for await (const { mean: centre, variance, path, noiseVariance, predicted, updated } of passes(
        sets,
        given,
        count,
      )) {
        mixture.add(centre, variance);
        noise.add(noiseVariance);
        if (paths.length < PATHS_SHOWN) paths.push({ values: path, width });
        cloud ??= showParticles?.({
          firstRow: cloudRows(recorded)[0],
          particles: PARTICLES,
          predicted,
          updated,
        });
      }
      return {
        estimates: estimatesOf(recorded, mixture, noise.mean.values, paths),
        pictures: [...(cloud ?? []), ...phasePortrait(given, mixture.mean, targets[0].name)],
      };
    },
    async draw(targets: readonly Column[], count) {
      const paths: Block[] = [];
      for await (const { path } of passes(sets, withTargets(recorded, targets), count))
        paths.push({ values: path, width });
      return targetPaths(recorded, paths);
    },
  });
}
