// One iteration: a natural-gradient step on the sites, and then a step of Adam on the bound.
import { fadingRate } from '../../../blocks/ascent';
import { kMeans } from '../../../blocks/points';
import { momentsOf } from '../../../data/statistics';
import { range } from '../../../data/vectors';
import {
  adamStart,
  adamStep,
  compile,
  div,
  full,
  HostRandom,
  mapTree,
  stopGradient,
  tensor,
  vjp,
  where,
  zeros,
  type AdamState,
  type Backend,
  type Program,
  type Tensor,
} from '../../../engine';
import type { SpaceTimeProblem } from '../../../tasks/space-time/types';
import { boundOf, infer, type Terms } from './bound';
import { firstPoissonSites, gaussianSites, nextPoissonSites, type Cells, type Sites } from './likelihoods';
import { inducingCount, partsOf, trainingCut, usesLikeness } from './parts';
import { varianceFrom, type Parameters } from './prior';
import type { Units } from './units';
import type { StVgpSettings } from '.';

/** In steps, and in the spreads of the positions and the readings. */
const START = { timeScale: 4, length: 1, noise: 0.2, ownShare: 0.25 };
const TWO_SCALE_START = { timeScale: 16, excess: 6, angle: 0.7 };
/** With the usual 0.999, the large early gradients would hold back the rest of a short run. */
const ADAM_MEMORY = 0.95;

export type Reached = { parameters: Parameters; objective: Tensor; terms: Terms };

/**
 * The mean field starts at the points' spacing. At longer lengths the covariances that it drops are large, and on counts
 * its steps can then lower the objective and run away.
 */
function spacingOf(points: readonly number[][]): number {
  const gaps = points.map(([x, y]) =>
    points.reduce((least, [u, v]) => Math.min(least, Math.hypot(x - u, y - v) || least), START.length),
  );
  return momentsOf(gaps).mean;
}

export function startingParameters(
  problem: SpaceTimeProblem,
  { points }: Units,
  settings: StVgpSettings,
  seed: number,
): Parameters {
  const M = inducingCount(points.length, settings);
  const cloud = { count: points.length, depth: 2, values: Float64Array.from(points.flat()) };
  const places = M < points.length && kMeans(cloud, M, new HostRandom(seed, 'inducing points')).values;
  const inducing = places ? range(M).map((m) => [places[2 * m], places[2 * m + 1]]) : points;
  const shared = {
    logTimeScale: full([], Math.log(START.timeScale)),
    logLengths: full([2], Math.log(settings.meanField ? spacingOf(inducing) : START.length)),
    logVariance: zeros([]),
    logNoise: full([], Math.log(START.noise)),
    ...(settings.timeKernel === 'two-scale' && {
      logTimeScale: full([], Math.log(TWO_SCALE_START.timeScale)),
      twoScales: {
        logExcess: full([], Math.log(TWO_SCALE_START.excess)),
        angle: full([], TWO_SCALE_START.angle),
      },
    }),
  };
  if (places) return { ...shared, places: tensor(places, [M, 2]) };
  return {
    ...shared,
    ...(settings.ownPart && { ownShare: full([], Math.log(START.ownShare / (1 - START.ownShare))) }),
    ...(usesLikeness(problem, settings) && { likenessShare: zeros([]) }),
  };
}

/** Only counts carry their sites from one iteration to the next. */
export function emptySites({ y }: Cells, { isCount }: Units): Sites | undefined {
  return isCount ? { p: zeros(y.shape), e: zeros(y.shape) } : undefined;
}

export function currentSites(
  kept: Sites | undefined,
  hasBegun: Tensor,
  cells: Cells,
  { logNoise }: Parameters,
): Sites {
  if (!kept) return gaussianSites(cells, varianceFrom(logNoise));
  const first = firstPoissonSites(cells);
  return { p: where(hasBegun, kept.p, first.p), e: where(hasBegun, kept.e, first.e) };
}

export function compileTraining(
  backend: Backend,
  problem: SpaceTimeProblem,
  units: Units,
  start: Parameters,
  settings: StVgpSettings,
): Promise<Program<{ adam: AdamState<Parameters>; kept: Sites | undefined }, Reached>> {
  const { readings, ...parts } = partsOf(problem, units, trainingCut(problem, units, settings), settings);
  return compile(backend, { adam: adamStart(start), kept: emptySites(parts, units) }, ({ adam, kept }) => {
    const { parameters } = adam;
    const before = currentSites(kept, adam.steps, parts, parameters);
    const sites = kept
      ? nextPoissonSites(
          before,
          parts,
          infer(parameters, before, parts, settings).marginals,
          settings.siteRate,
        )
      : before;
    const { value: terms, pull } = vjp((at: Parameters) => {
      const held = at.places && !settings.learnPlaces ? { ...at, places: stopGradient(at.places) } : at;
      return mapTree(infer(held, sites, parts, settings).terms, (term) => div(term, readings));
    }, parameters);
    const downhill = pull(mapTree(terms, () => full([], -1)));
    const rate = fadingRate(adam.steps, { ...settings, finalShare: 0.3 });
    return {
      state: { adam: adamStep(adam, downhill, { rate, beta2: ADAM_MEMORY }), kept: kept && sites },
      output: { parameters, objective: boundOf(terms), terms },
    };
  });
}
