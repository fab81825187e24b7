import { counted, InputError, quote, quoteList } from '../../data/errors';
import { assertColumns, gridFor } from '../../data/series/as-saved';
import { simulatePlant } from '../../data/series/plants';
import { joinRecordings, openRecordings } from '../../data/series/recordings';
import { CONTROL_NAME, readSeries } from '../../data/series/series';
import { readTimes } from '../../data/series/time';
import { textFile } from '../../data/source-file';
import { assertNoHugeValue, isEmptyColumn, isNumericColumn } from '../../data/table/numbers';
import { dataColumns, requireColumn, textAt, type Table } from '../../data/table/table';
import { isMissing } from '../../data/text/numbers';
import { HostRandom } from '../../engine';
import { checkTarget } from '../check-target';
import type { TaskInputs } from '../task';
import { plantIn } from './plant-file';
import { FEWEST_KNOWN_VALUES, type DynamicsData, type DynamicsLayout } from './types';

const CYCLES = { number: [], month: [12], day: [1, 7, 365.25] };
/** One target that is reported a row or two late is not a forecast. */
const FEWEST_FUTURE_ROWS = 3;

/** A control has such a name, or is filled in last rows where a target is empty. */
function likelyControls(table: Table, numeric: readonly number[], named: readonly number[]): number[] {
  const last = Array.from(
    table.records.subarray(-FEWEST_FUTURE_ROWS),
    (_, i) => table.records.length - 1 - i,
  );
  const emptyCount = (column: number): number =>
    last.filter((row) => isMissing(textAt(table, row, column))).length;
  const isForecast = (named.length > 0 ? named : numeric).some(
    (column) => emptyCount(column) === last.length,
  );
  const found = numeric.filter(
    (column) => CONTROL_NAME.test(table.header[column]) || (isForecast && emptyCount(column) === 0),
  );
  return named.length > 0 || found.length < numeric.length ? found : [];
}

function chooseColumns(
  table: Table,
  inputs: TaskInputs,
  saved?: DynamicsLayout,
): { targets: string[]; controls: string[]; warnings: string[] } {
  if (saved) {
    assertColumns(table, [...saved.target, ...saved.controls]);
    return { targets: saved.target, controls: saved.controls, warnings: [] };
  }
  const { name } = table.sheet;
  const namesOf = (columns: readonly number[]): string[] => columns.map((column) => table.header[column]);
  const [named, given] = [inputs.target, inputs.controls].map((names) =>
    names.map((one) => requireColumn(table, one)),
  );
  const both = named.find((column) => given.includes(column));
  if (both !== undefined)
    throw new InputError(
      `${name}: column ${quote(table.header[both])} cannot be both a target and a control`,
    );
  const taken = [...named, ...given, ...readTimes(table, [...named, ...given]).columns];
  const others = dataColumns(table).filter((column) => !taken.includes(column));
  const numeric = others.filter((column) => isNumericColumn(table, column));
  const guessed = given.length > 0 ? [] : likelyControls(table, numeric, named);
  const measured = numeric.filter((column) => !guessed.includes(column));
  const targets = [named, measured, others.filter((column) => isEmptyColumn(table, column))].find(
    ({ length }) => length > 0,
  );
  if (!targets)
    throw new InputError(`${name}: no column of numbers to predict; it has ${quoteList(table.header)}`);

  const unused =
    named.length > 0 ? [] : others.filter((column) => !targets.includes(column) && !guessed.includes(column));
  const warnings = [
    guessed.length > 0 &&
      `${name}: taken as controls, whose future is known: ${quoteList(namesOf(guessed))}; name the targets and the controls to change that.`,
    unused.length > 0 && `${name}: not used, because they hold no numbers: ${quoteList(namesOf(unused))}.`,
  ].filter((warning) => warning !== false);
  return { targets: namesOf(targets), controls: namesOf([...given, ...guessed]), warnings };
}

async function readRecorded(inputs: TaskInputs, saved?: DynamicsLayout): Promise<DynamicsData> {
  const recordings = await openRecordings(inputs);
  const { targets, controls, warnings } = chooseColumns(
    recordings[recordings.length - 1].table,
    inputs,
    saved,
  );
  const parts = recordings.map(({ table }) => {
    const columnsOf = (names: string[]): number[] => names.map((one) => requireColumn(table, one));
    return readSeries(table, columnsOf(targets), columnsOf(controls), { allowsPastGaps: true });
  });
  const series = joinRecordings(
    recordings.map(({ name }) => name),
    parts,
  );
  for (const column of series.targets) {
    if (saved) assertNoHugeValue(series.file, column);
    else warnings.push(...checkTarget(series.file, column, FEWEST_KNOWN_VALUES));
  }
  for (const { name, values } of series.controls) {
    const gaps = values.filter(Number.isNaN).length;
    if (gaps > 0)
      warnings.push(
        `${series.file}, column ${quote(name)}: the control keeps its last value through ${counted(gaps, 'gap')}.`,
      );
  }
  const { places, times, step } = gridFor(series, saved?.spacing);
  const calendar = CYCLES[series.unit]
    .map((length) => Number((length / step).toFixed(3)))
    .filter((period) => period >= 2);
  const spacing = { unit: series.unit, step, isEven: !times };
  return { series, spacing, places, times, calendar, warnings };
}

export async function readDynamicsData(inputs: TaskInputs, saved?: DynamicsLayout): Promise<DynamicsData> {
  const simulated = inputs.files.series && plantIn(inputs.files.series);
  if (!simulated) return readRecorded(inputs, saved);
  const { id, plant, knobs } = simulated;
  const { text } = simulatePlant(plant, knobs, new HostRandom(inputs.seed, 'plant'));
  const columns = { target: plant.outputs, controls: plant.input ? [plant.input.name] : [] };
  return {
    ...(await readRecorded({ ...inputs, ...columns, files: { series: textFile(id, text) } }, saved)),
    plant: id,
  };
}
