// The archive holds a model of each method that learns, its files and its first predictions, as version 1 wrote them.
import { strFromU8, unzipSync } from 'fflate';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { finish, openOn } from '../../test/tiny-runs';

const archive = unzipSync(readFileSync('test/fixtures/models-v1.zip'));
const cases = JSON.parse(strFromU8(archive['cases.json']));

test.each(cases)(
  'a model of $id from version 1 gives the predictions that it gave',
  async ({ id, task, names, rows }) => {
    const files = Object.fromEntries(
      Object.entries(names).map(([role, name]) => [role, { name, bytes: archive[[task, name].join('/')] }]),
    );
    const { answer, steps } = await finish(openOn(id, { files }, { trained: archive[`${id}.credence`] }));
    const near = (cell) => (typeof cell === 'number' ? expect.closeTo(cell, 2) : cell);
    expect(answer.rows.slice(0, rows.length)).toEqual(rows.map((row) => row.map(near)));
    expect(steps).toBe(0);
  },
);
