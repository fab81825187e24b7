import { expect, test } from 'vitest';
import { methodById } from '../../methods/registry';
import { withCell } from './edits';

const filesFor = (...roles) => ({
  kind: 'files',
  files: Object.fromEntries(roles.map((role) => [role, { name: role, text: '' }])),
});

test.each([
  ['gcn', filesFor('edges', 'nodes'), 'node-classification'],
  ['vgae', filesFor('edges', 'nodes'), 'link-prediction'],
  ['vgae', { kind: 'catalog', id: 'cora' }, 'link-prediction'],
  ['gcn', filesFor('edges', 'nodes', 'pairs'), 'link-prediction'],
  ['gcn', { kind: 'catalog', id: 'four-factors' }, 'relations'],
])('a run of %s keeps its method only while its task can read the data', (method, source, task) => {
  const data = { type: 'data', id: 'data', source, target: [], controls: [] };
  const [, run] = withCell([data, { type: 'run', id: 'run', data: 'data', method }], data);
  expect(methodById(run.method).task.id).toBe(task);
  expect(run.method === method).toBe(methodById(method).task.id === task);
});
