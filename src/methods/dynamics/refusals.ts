import { counted, InputError } from '../../data/errors';
import type { DynamicsProblem } from '../../tasks/dynamics/types';

const FEWEST_KNOWN_ROWS = 20;
const MOST_COLUMNS = 16;

export function checkEvenTimes(id: string, { times }: DynamicsProblem): void {
  if (times)
    throw new InputError(
      `${id} needs rows that are evenly spaced in time, perhaps with gaps. Use structural, or set the time column to none to take each row as one step.`,
    );
}

/** What no method that learns a transition can take. */
export function checkLearnable(
  id: string,
  problem: DynamicsProblem,
  mostRows: number,
  isTrained = false,
): void {
  const { targets, controls } = problem;
  const { length } = targets[0].values;
  checkEvenTimes(id, problem);
  const known = Math.min(...targets.map(({ values }) => values.filter(Number.isFinite).length));
  if (known < FEWEST_KNOWN_ROWS && !isTrained)
    throw new InputError(
      `${id} needs ${FEWEST_KNOWN_ROWS} known values of each target to learn from, not ${known}. Use structural or arx.`,
    );
  if (targets.length + controls.length > MOST_COLUMNS)
    throw new InputError(
      `${id} takes at most ${MOST_COLUMNS} targets and controls, not ${targets.length + controls.length}. Name fewer, or use structural.`,
    );
  if (length > mostRows)
    throw new InputError(
      `${id} takes at most ${counted(mostRows, 'row')}, not ${length}. Use ${id === 'mr-gpssm' ? '' : 'mr-gpssm or '}arx.`,
    );
}
