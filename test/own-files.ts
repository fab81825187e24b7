// Reads text or bytes as a user's files, through the tasks' own readers.
import { readFileSync } from 'node:fs';
import { textFile } from '../src/data/source-file';
import { readData } from '../src/notebook/load-data';
import { dynamics } from '../src/tasks/dynamics';
import { nodeRegression } from '../src/tasks/node-regression';

export const fixture = (name) => new Uint8Array(readFileSync(`test/fixtures/formats/${name}`));

export const fileOf = (name, content, reading = {}) => ({
  ...(typeof content === 'string' ? textFile(name, content) : { name, bytes: content }),
  reading,
});

/** The files are called e.csv and n.csv whatever they hold, since a format is told by content. */
export function readNetworkFiles(contents, target, readings = {}) {
  const files = Object.entries(contents)
    .filter(([, content]) => content !== undefined)
    .map(([role, content]) => [role, fileOf(`${role[0]}.csv`, content, readings[role])]);
  const inputs = { files: Object.fromEntries(files), target: target ? [target] : [], controls: [] };
  return readData(nodeRegression, { ...inputs, seed: 0, logs: [] });
}

export function readSeriesFile(content, { target = [], controls = [], reading = {} } = {}) {
  const files = { series: fileOf('s.csv', content, reading) };
  return readData(dynamics, { files, target, controls, seed: 0, logs: [] });
}
