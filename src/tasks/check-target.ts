import { counted, InputError, quote } from '../data/errors';
import { momentsOf } from '../data/statistics';
import { assertNoHugeValue, type Column } from '../data/table/numbers';
import type { TaskInputs } from './task';

/** Refuses a column that nothing can be learned from, and returns warnings about a doubtful one. */
export function checkTarget(file: string, { name, values }: Column, fewest: number): string[] {
  const { count, sd } = momentsOf(values);
  const place = `${file}, column ${quote(name)}`;
  if (count < fewest)
    throw new InputError(
      `${place}: ${count === 0 ? 'nothing is observed, so there are ' : ''}${counted(count, 'known value')}, and at least ${fewest} ${fewest === 1 ? 'is' : 'are'} needed`,
    );
  assertNoHugeValue(file, { name, values });
  return sd === 0 && count > 1
    ? [`${place}: all known values are the same, so the error bars mean little.`]
    : [];
}

/** For a task that predicts no column. `instead` says what it does. */
export function assertNoTarget(task: string, { files, target, controls }: TaskInputs, instead: string): void {
  if (target.length + controls.length > 0)
    throw new InputError(`${Object.values(files)[0].name}: ${task} takes no target or controls; ${instead}`);
}
