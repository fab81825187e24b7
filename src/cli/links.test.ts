import { expect, test } from 'vitest';
import { workspace } from '../../test/command';

const { credence, json, read, rows } = workspace({
  'net.csv': 'source,target\na,b\nb,c\nc,d\nd,a\nd,=e\n',
  'pairs.csv': 'source,target\nd,b\n=e,b\nb,zed\n',
  'first.csv': 'sample,up,down\ns1,1,9\ns2,2,7\ns3,3,8\ns4,4,1\ns5,5,0\n',
  'second.csv': 'sample,x\ns5,50\ns4,40\ns3,30\ns2,20\ns1,10\n',
});

test('inspect offers a command that scores the pairs, and names the unknown node', async () => {
  const { stdout } = await credence('inspect net.csv pairs.csv');
  expect(stdout).toContain('pairs.csv, line 4, column "target": "zed" is not a node of the graph');
  const line = /to run one: credence (.*)/.exec(stdout)[1].replace(/^run \S+/, 'run adamic-adar --holdout 0');
  expect((await json(line)).warnings.join(' ')).toContain('"zed"');
  expect(read('results/predictions.csv')).toMatch(/^source,target,p\n/);
  expect(
    rows('results/scores.csv').map(([source, target, , score]) => [source, target, Number(score)]),
  ).toEqual([
    ['d', 'b', 2 / Math.log(2)],
    [`"'=e"`, 'b', 0],
    ['b', 'zed', 0],
  ]);
});

test('two tables are related by their samples’ names', async () => {
  await json('run spearman --input view1=first.csv --input view2=second.csv --set sign=signed --out related');
  expect(rows('related/scores.csv').map(([source, , , score]) => [source, Number(score).toFixed(4)])).toEqual(
    [
      ['up', '1.0000'],
      ['down', '-0.9000'],
    ],
  );
});
