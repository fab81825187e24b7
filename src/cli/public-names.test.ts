// Add a new public name to the record. Never take one out: programs depend on it.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../../test/command';

const { credence, json, node } = workspace({});

const exportsOf = async (entry) =>
  JSON.parse(await node(`console.log(JSON.stringify(Object.keys(await import('${entry}'))))`));
const listed = (help, pattern) => [...help.matchAll(pattern)].map(([, name]) => name);
const flagsIn = (help) => listed(help, /^ {2}(?:-\w, )?(--[\w-]+)/gm).filter((flag) => flag !== '--help');

test('every recorded name is still there, and every public name is recorded', async () => {
  const { stdout: help } = await credence('--help');
  const present = {
    credence: await exportsOf('credence'),
    'credence/engine': await exportsOf('credence/engine'),
    command: flagsIn(help),
    data: (await json('data')).map(({ id }) => id),
  };
  for (const command of listed(help, /^ {2}([a-z]+) /gm).filter((name) => name !== 'help'))
    present[`command ${command}`] = flagsIn((await credence(`${command} --help`)).stdout);
  for (const { id, settings } of await json('methods'))
    present[`method ${id}`] = Object.keys(settings.properties);

  const recorded = JSON.parse(readFileSync('test/fixtures/public-names.json', 'utf8'));
  const flat = (groups) =>
    Object.entries(groups).flatMap(([group, names]) => [group, ...names.map((name) => `${group}: ${name}`)]);
  expect(
    flat(recorded).filter((name) => !flat(present).includes(name)),
    'gone',
  ).toEqual([]);
  expect(
    flat(present).filter((name) => !flat(recorded).includes(name)),
    'not recorded',
  ).toEqual([]);
});
