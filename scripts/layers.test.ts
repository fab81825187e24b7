import { expect, test } from 'vitest';
import { layerFaults } from './layers';

test.each([
  ['src/engine/a.ts', "import { b } from '../kernels';", 'engine may not import kernels'],
  ['src/data/a.ts', "import { b } from '../engine';", 'data may not import engine'],
  ['src/ui/a.ts', "await import('../cli/host');", 'ui may not import cli'],
  ['src/methods/task/one/fit.ts', "import { b } from '../two';", 'a method may not import another'],
  ['src/notebook/a.ts', "import { readFile } from 'node:fs';", 'only cli may use Node'],
  ['src/tasks/a.ts', 'document.title = "a";', 'only ui may touch the DOM'],
])('%s may not say %s', (file, source, fault) => {
  expect(layerFaults(file, source)).toEqual([expect.stringContaining(fault)]);
});

test('imports that point down are allowed', () => {
  const source = "import '../../method'; import './model'; import '.'; import '../../../engine';";
  expect(layerFaults('src/methods/task/one/fit.ts', source)).toEqual([]);
});
