import { InputError, quote, quoteList } from '../../data/errors';
import { namesIn } from '../../data/model/expression';
import type { StateSpaceModel } from '../../data/model/model';
import { presetFile } from '../../data/model/model-file';
import { resolvePreset } from '../../data/model/presets';
import type { Scenario } from '../../data/model/presets/preset';
import { checked, readModel } from '../../data/model/read-model';
import { readSeries, type Series } from '../../data/series';
import type { SourceFile } from '../../data/source-file';
import { findColumn, readTable, requireColumn } from '../../data/table';
import { decodeText, parseJson } from '../../data/text/decode';
import { stepOf } from '../../data/time';
import { HostRandom } from '../../engine';
import type { TaskInputs } from '../task';
import { simulate } from './simulate';
import type { FilterData } from './types';

/** The model that a file describes, with a preset written out. */
export function scenarioOf(file: string, text: string, seed: number): Scenario {
  const json = parseJson(file, text);
  if (typeof json !== 'object' || json === null || !('preset' in json))
    return { model: json as Scenario['model'] };
  const chosen = checked(file, presetFile, json);
  const { preset, knobs } = resolvePreset(file, chosen.preset, chosen.knobs);
  const random = new HostRandom(seed, 'scenario');
  return preset.build(knobs, () => random.normal());
}

function seriesFor(model: StateSpaceModel, source: SourceFile, target: readonly string[]): Series {
  const table = readTable(source);
  const observed = model.observation.map(({ name }) => name);
  if (target.length > 0 && target.length !== observed.length) {
    throw new InputError(
      `${model.file} observes ${quoteList(observed)}, so the target must name ${observed.length}, not ${target.length}, columns`,
    );
  }
  const columnFor = (name: string, use: string): number => {
    if (findColumn(table, [name]) !== undefined) return requireColumn(table, name);
    throw new InputError(
      `${table.file}: there is no column ${quote(name)}, which ${model.file} ${use}; it has ${quoteList(table.header)}`,
    );
  };
  // Targets stand for the observations in order, unless they are simply the same names.
  const isRenamed = target.some((name) => !observed.includes(name));
  const series = readSeries(
    table,
    (isRenamed ? target : observed).map((name) => columnFor(name, 'observes')),
    model.controls.map((name) => columnFor(name, 'takes as a control')),
  );
  for (const { name, values } of model.measurement.kind === 'poisson' ? series.targets : []) {
    const row = values.findIndex((value) => value < 0 || value % 1 > 0);
    if (row >= 0)
      throw new InputError(
        `${table.file}, line ${series.lines[row]}, column ${quote(name)}: Poisson noise needs counts, not ${values[row]}`,
      );
  }
  return series;
}

function spacingWarnings(model: StateSpaceModel, { file, values, lines }: Series): string[] {
  const step = stepOf(values);
  const uneven = values.findIndex((time, i) => i > 0 && Math.abs(time - values[i - 1] - step) > 0.02 * step);
  const usesGaps =
    !model.parameters.some(({ name }) => name === 'dt') &&
    model.transition.some(({ expression }) => namesIn(expression).some(({ name }) => name === 'dt'));
  if (uneven < 0 || usesGaps) return [];
  return [
    `${file}, line ${lines[uneven]}: the times are not evenly spaced, but each row counts as one step. Add empty rows, or use dt in the equations.`,
  ];
}

export function readFilterData({ files, target, controls, seed }: TaskInputs): FilterData {
  const file = files.model.name;
  const scenario = scenarioOf(file, decodeText(files.model), seed);
  const model = readModel(file, scenario.model, controls);
  if (!files.series) {
    const world = scenario.truth ? readModel(file, { ...scenario.model, ...scenario.truth }) : model;
    return { model, ...simulate(world, new HostRandom(seed, 'simulation'), scenario.confined), warnings: [] };
  }
  const series = seriesFor(model, files.series, target);
  const unseen = series.targets
    .filter(({ values }) => values.every(Number.isNaN))
    .map(({ name }) => `${series.file}: column ${quote(name)} has no values.`);
  return { model, series, warnings: [...spacingWarnings(model, series), ...unseen] };
}
