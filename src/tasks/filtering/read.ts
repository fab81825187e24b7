import { InputError, MissingInput, quote, quoteList } from '../../data/errors';
import { namesIn } from '../../data/model/expression';
import type { StateSpaceModel } from '../../data/model/model';
import { networkParts, withBlankEquations } from '../../data/model/network-parts';
import { readModel } from '../../data/model/read-model';
import { assertColumns, assertSpacing } from '../../data/series/as-saved';
import { openSeries } from '../../data/series/open';
import { readSeries, type Series } from '../../data/series/series';
import { findColumn, requireColumn, type Table } from '../../data/table/table';
import { decodeText } from '../../data/text/decode';
import { stepOf } from '../../data/series/step';
import { HostRandom } from '../../engine';
import { checkTarget } from '../check-target';
import type { TaskInputs } from '../task';
import { instantsOf, widest } from './instants';
import { assertSameModel } from './layout';
import { withNetworks } from './network';
import { scenarioOf } from './scenario';
import { simulate } from './simulate';
import type { FilterData, FilterLayout } from './types';

function seriesFor(model: StateSpaceModel, table: Table, target: readonly string[]): Series {
  const observed = model.observation.map(({ name }) => name);
  if (target.length > 0 && target.length !== observed.length) {
    throw new InputError(
      `${model.file} observes ${quoteList(observed)}, so the target must name ${observed.length}, not ${target.length}, columns`,
    );
  }
  const columnFor = (name: string, use: string): number => {
    if (findColumn(table, [name]) !== undefined) return requireColumn(table, name);
    throw new InputError(
      `${table.sheet.name}: there is no column ${quote(name)}, which ${model.file} ${use}; it has ${quoteList(table.header)}`,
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
        `${table.sheet.name}, line ${series.lines[row]}, column ${quote(name)}: Poisson noise needs counts, not ${values[row]}`,
      );
  }
  return series;
}

function usesGaps(model: StateSpaceModel): boolean {
  return (
    !model.parameters.some(({ name }) => name === 'dt') &&
    (model.networks?.transition?.takes.includes('dt') ||
      model.transition.some(({ expression }) => namesIn(expression).some(({ name }) => name === 'dt')))
  );
}

function spacingWarnings(model: StateSpaceModel, series: Series): string[] {
  const { file, values, lines } = series;
  const areShared = widest(instantsOf({ model, series })) > 1;
  const step = stepOf(values);
  const uneven = values.findIndex(
    (time, i) =>
      i > 0 && !(time === values[i - 1] && areShared) && Math.abs(time - values[i - 1] - step) > 0.02 * step,
  );
  if (uneven < 0 || usesGaps(model)) return [];
  return [
    `${file}, line ${lines[uneven]}: the times are not evenly spaced, but each row counts as one step. Add empty rows, or use dt in the equations.`,
  ];
}

export async function readFilterData(inputs: TaskInputs, saved?: FilterLayout): Promise<FilterData> {
  const { files, target, controls, seed } = inputs;
  if (!files.model)
    throw new MissingInput(`${Object.values(files)[0].name}: a file for the input "model" is needed too`);
  const file = files.model.name;
  const scenario = scenarioOf(file, decodeText(files.model), seed);
  const written = readModel(file, withBlankEquations(file, scenario.model), controls);
  if (saved) assertSameModel(written, saved);
  const model = await withNetworks(written, networkParts(scenario.model), files);
  if (!files.series) {
    if (model.networks)
      throw new MissingInput(
        `${file}: a model with a network is not simulated, so a file for the input "series" is needed too`,
      );
    const world = scenario.truth ? readModel(file, { ...scenario.model, ...scenario.truth }) : model;
    return { model, ...simulate(world, new HostRandom(seed, 'simulation'), scenario.confined), warnings: [] };
  }
  const table = await openSeries(inputs);
  if (saved) assertColumns(table, [...saved.target, ...saved.controls]);
  const series = seriesFor(model, table, target);
  // Equations in dt hold for any step in the same unit.
  if (saved && !(usesGaps(model) && series.unit === saved.spacing.unit)) assertSpacing(series, saved.spacing);
  const unseen = series.targets.filter(({ values }) => values.every(Number.isNaN));
  for (const column of series.targets)
    checkTarget(series.file, column, Number(unseen.length === series.targets.length));
  const warnings = unseen.map(({ name }) => `${series.file}: column ${quote(name)} has no values.`);
  return { model, series, warnings: [...spacingWarnings(model, series), ...warnings] };
}
