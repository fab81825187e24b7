import { expect, test } from 'vitest';
import { coraAsFiles, labelledGraph } from '../../scripts/reproduce/classes/data';
import { classFiles } from '../../test/class-files';
import { workspace } from '../../test/command';
import { hasPaperData } from '../../test/node-problems';

const { edges, nodes, truth } = classFiles(['=red', 'blue']);
const { credence, json, read, rows, write } = workspace({ 'e.csv': edges, 'n.csv': nodes });

test('inspect offers a command that labels the nodes, and a class is no formula in the output', async () => {
  const { stdout } = await credence('inspect n.csv e.csv');
  expect(stdout).toContain('24 nodes, 49 edges, 3 features, 2 classes, 12 empty labels');
  const line = /to run one: credence (.*)/.exec(stdout)[1].replace(/^run \S+/, 'run gcn');
  expect((await credence(line)).code).toBe(0);
  expect(read('results/predictions.csv')).toMatch(/^id,label,p_=red,p_blue/);
  expect(rows('results/predictions.csv').map((row) => row.slice(0, 2))).toEqual(
    truth.map(([id, name]) => [id, name.replace('=red', `"'=red"`)]),
  );
});

test.skipIf(!hasPaperData)('Cora as two files with 400 labels gets 80% of the others right', async () => {
  const cora = await coraAsFiles(1);
  for (const { name, bytes } of Object.values(cora.files)) write(name, bytes);
  await json('run gcn --input edges=edges.csv --input nodes=nodes.csv --backend wasm --out cora');
  const { classes } = (await labelledGraph('cora')).data;
  const right = rows('cora/predictions.csv').filter(([, label], node) => label === classes[cora.truth[node]]);
  expect(right.length / 2308).toBeGreaterThan(0.8);
});
