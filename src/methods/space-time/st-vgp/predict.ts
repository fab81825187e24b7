// The posterior at every cell, with the parameters fixed. A new place or time is a cell without a reading.
import { compile, full, tensor, zeros, type Values } from '../../../engine';
import type { SpaceTimeEstimate, SpaceTimeProblem } from '../../../tasks/space-time/types';
import type { Effort } from '../../../tasks/task';
import { remember } from '../../memory';
import type { FitContext } from '../../method';
import { infer } from './bound';
import { likenessOf } from './likeness';
import { countLogDensity, nextPoissonSites, type Marginals } from './likelihoods';
import { partsOf, uncut, usesLikeness, withMask } from './parts';
import { LEAST_VARIANCE, type Parameters } from './prior';
import { currentSites, emptySites, startingParameters } from './training';
import { standardised, type Units } from './units';
import type { StVgpSettings } from '.';

/** Counts take natural-gradient steps until no log rate moves by more than `settled`. */
const REFIT = { beta: 0.6, settled: 2e-3, mostSteps: { draft: 4, full: 60 } };

export type Predictor = (
  parameters: Values<Parameters>,
  values: Float64Array,
  effort: Effort,
) => Promise<SpaceTimeEstimate>;

function inUsersUnits(
  { isCount, sites }: Units,
  { m, v }: Values<Marginals>,
  noise: number,
): SpaceTimeEstimate {
  const at = (cell: number): Units['sites'][number] => sites[cell % sites.length];
  const centre = m.map((value, cell) => at(cell).level + at(cell).scale * value);
  const variance = v.map(
    (value, cell) => at(cell).scale ** 2 * (Math.max(value, 1e-12) + (isCount ? 0 : noise)) + at(cell).doubt,
  );
  if (!isCount) return { mean: centre, sd: variance.map(Math.sqrt) };
  const mean = centre.map((value, cell) => Math.exp(value + variance[cell] / 2));
  return {
    mean,
    sd: mean.map((rate, cell) => Math.sqrt(rate + rate ** 2 * Math.expm1(variance[cell]))),
    logDensity: (cell, reading) => countLogDensity(reading, centre[cell], variance[cell]),
  };
}

export async function compilePredictor(
  problem: SpaceTimeProblem,
  units: Units,
  settings: StVgpSettings,
  context: FitContext,
): Promise<Predictor> {
  const { backend, keep } = context;
  const count = problem.sites.length;
  // The likeness of the training readings is part of the kernel that is learned.
  const table = remember(context, 'likeness', () =>
    usesLikeness(problem, settings) ? likenessOf(problem.values, count) : [],
  );
  const likeness = table.length > 0 ? tensor(table.flat(), [1, count, count]) : undefined;
  const byPosition = { ...settings, likeness: false };
  const whole = { ...partsOf(problem, units, uncut(problem), byPosition), likeness };
  const initial = {
    parameters: {
      ...startingParameters(problem, units, byPosition, 0),
      ...(likeness && { likenessShare: zeros([]) }),
    },
    cells: { y: whole.y, mask: whole.mask },
    kept: emptySites(whole, units),
    hasBegun: zeros([]),
  };
  const program = keep(
    await compile(backend, initial, ({ parameters, cells, kept, hasBegun }) => {
      const parts = { ...whole, ...cells };
      const sites = currentSites(kept, hasBegun, parts, parameters);
      const { marginals } = infer(parameters, sites, parts, settings);
      const next = kept && nextPoissonSites(sites, parts, marginals, REFIT.beta);
      return { state: { parameters, cells, kept: next, hasBegun: full([], 1) }, output: marginals };
    }),
  );
  const advance = async (): Promise<Values<Marginals>> => {
    await program.run();
    return program.output();
  };
  return async (parameters, values, effort) => {
    program.assign((state) => state.parameters, parameters);
    program.assign((state) => state.cells, withMask(standardised(units, values)));
    program.write((state) => state.hasBegun, [0]);
    let [marginals, isSettled] = [await advance(), !units.isCount];
    for (let step = 1; step < REFIT.mostSteps[effort] && !isSettled; step++) {
      const before = marginals.m;
      marginals = await advance();
      isSettled = marginals.m.every((m, cell) => Math.abs(m - before[cell]) < REFIT.settled);
    }
    return {
      ...inUsersUnits(units, marginals, Math.exp(parameters.logNoise[0]) + LEAST_VARIANCE),
      warnings:
        isSettled || effort === 'draft'
          ? []
          : ['The posterior of the counts had not settled, so it may be inexact.'],
    };
  };
}
