// Runs one case, and says how it ended.
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../src/data/errors';
import { BackendError } from '../../src/engine';
import { methodById } from '../../src/methods/registry';
import { openOn } from '../tiny-runs';
import { dataOf } from './edge-data';

/** A phase with more steps than this is only begun. */
const LONG_PHASE = 900;
const REPORTS_OF_A_LONG_PHASE = 3;
const NOT_PLAIN = /NaN|Infinity|undefined|\[object|\n\s+at /;

function* faultsOfTable(title, { header, rows }) {
  for (const [j, name] of header.entries()) {
    const isBad = (cell) =>
      typeof cell === 'string' ? NOT_PLAIN.test(cell) : !Number.isFinite(cell) || (name === 'sd' && cell < 0);
    const bad = rows.find((row) => isBad(row[j]));
    if (bad) yield `${title}.${name} is ${bad[j]}`;
  }
}

function* faultsOf({ numbers, tables, texts }) {
  for (const [name, value] of Object.entries(numbers))
    if (!Number.isFinite(value)) yield `${name} is ${Number(value)}`;
  for (const [title, table] of Object.entries(tables)) yield* faultsOfTable(title, table);
  for (const text of texts) if (NOT_PLAIN.test(text)) yield `it says ${text.slice(0, 200)}`;
}

/** All that a user gets, or nothing if it was cancelled before it had a model. */
async function answerOf({ method, kind, settings, backend }, host, isLate) {
  using run = await openOn(method, dataOf(methodById(method).task.id, kind), { settings, backend, host });
  const training = run.train();
  let [next, reports] = [await training.next(), 0];
  for (; !next.done && !isLate(run.model !== undefined); next = await training.next()) {
    const isLong = next.value.steps - next.value.step >= LONG_PHASE;
    if (isLong && run.model && ++reports >= REPORTS_OF_A_LONG_PHASE) break;
  }
  try {
    if (run.model === undefined) return undefined;
    const { predictions, metrics, tables, files, warnings } = await run.assess(next.done ? 'full' : 'draft');
    const read = Object.entries({ predictions, ...tables }).map(([title, { header, rows }]) => [
      title,
      { header, rows },
    ]);
    return {
      numbers: { ...next.value.values, ...next.value.metrics, ...metrics },
      // A draft has nothing yet for the rows that a pass has not reached.
      tables: next.done ? Object.fromEntries(read) : {},
      texts: [...run.warnings, ...warnings, ...Object.values(files ?? {})],
      isWhole: next.done,
    };
  } finally {
    await training.return();
  }
}

/** `isLate`, told whether there is a model, cuts a run short at a report. An ordinary case must be answered, and twice the same. */
export async function outcomeOf(given, host, isLate) {
  try {
    const answer = await answerOf(given, host, given.isOrdinary ? () => false : isLate);
    if (!answer) return { end: 'cancelled' };
    const faults = [...faultsOf(answer)];
    if (given.isOrdinary && !isDeepStrictEqual(answer, await answerOf(given, host, () => false)))
      faults.push('the same seed gave another result');
    return faults.length > 0
      ? { end: 'fault', cause: faults.join('; ') }
      : { end: answer.isWhole ? 'answered' : 'begun' };
  } catch (error) {
    const isPlain =
      (error instanceof InputError || error instanceof BackendError) && !NOT_PLAIN.test(error.message);
    return isPlain && !given.isOrdinary
      ? { end: 'refused', cause: error.message }
      : { end: 'fault', cause: error.stack };
  }
}
