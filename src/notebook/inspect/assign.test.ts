import { expect, test } from 'vitest';
import { PAIRS } from '../../../test/molecules';
import { fileOf } from '../../../test/own-files';
import { assignRoles } from './assign';

const EDGES = 'source,target\na,b\nb,c\n';
const VALUES = 'id,value\na,1.5\nb,\nc,2.5\n';
const VIEW = 'sample,a,b\ns1,0.5,2\ns2,1.5,3\n';
const BARE_VIEW = 'a,b\n0.5,2.1\n1.5,3.2\n';
const READINGS = 'time,a,b,c\n0,1.5,2,3\n1,2.5,,4\n2,3,4,5\n';
const SITES = 'id,x,y\na,0,0\nb,1,0\nc,0,1\n';
const DRUGS = 'id,smiles,value\na,CCO,1.5\nb,CCN,\nc,c1ccccc1,2.5\n';
const SMILES = 'CCO ethanol\nCC(=O)O acetic acid\n';
const numbered = (header, rest) =>
  [header, ...Array.from({ length: 40 }, (_, i) => `${i},${rest(i)}`)].join('\n');

test.each([
  [
    { 'a.csv': numbered('Zeit,Ventil,Temperatur', (t) => `${30 * ((t >> 4) & 1)},${20 + t / 7}`) },
    undefined,
    'dynamics',
    ['series'],
  ],
  [{ 'a.csv': numbered('Time (s),visits', (t) => (t * 7) % 40) }, undefined, 'dynamics', ['series']],
  [
    { 'net.csv': 'from,to\n0,1\n1,2\n', 'a.csv': numbered('county,rate', (i) => i / 7) },
    undefined,
    'node-regression',
    ['edges', 'nodes'],
  ],
  [
    { 'a.csv': numbered('county,rate', (i) => i / 7), 'net.csv': 'from,to\n0,1\n1,2\n' },
    undefined,
    'node-regression',
    ['nodes', 'edges'],
  ],
  [{ 'a.csv': numbered('employee,boss', (i) => i >> 1) }, undefined, 'link-prediction', ['edges']],
  [{ 'a.sdf': PAIRS }, undefined, 'conformers', ['molecules']],
  [{ 'a.sdf': PAIRS, 'b.sdf': PAIRS }, undefined, 'conformers', ['molecules', 'queries']],
  [{ 'a.smi': SMILES, 'b.sdf': PAIRS }, undefined, 'conformers', ['queries', 'molecules']],
  [{ 'test.sdf': PAIRS, 'train.sdf': PAIRS }, undefined, 'conformers', ['queries', 'molecules']],
  [{ 'a.smi': SMILES }, undefined, 'conformers', ['molecules']],
  [{ 'd.csv': DRUGS }, undefined, 'molecule-property', ['molecules']],
  [{ 'd.csv': DRUGS, 'pretrain.sdf': PAIRS }, undefined, 'molecule-property', ['molecules', 'pretraining']],
  [{ 'net.csv': EDGES, 'd.csv': DRUGS }, undefined, 'node-regression', ['edges', 'nodes']],
  [{ 'net.csv': 'CO,NO\nNO,CN\nCN,CO\n' }, undefined, 'link-prediction', ['edges']],
  [{ 's.csv': READINGS }, undefined, 'dynamics', ['series']],
  [{ 's.csv': READINGS, 'net.csv': EDGES }, undefined, 'space-time', ['series', 'edges']],
  [{ 'p.csv': SITES, 's.csv': READINGS }, undefined, 'space-time', ['sites', 'series']],
  [{ 's.csv': `${READINGS}3,,,\n`, 'net.csv': EDGES }, undefined, 'network-forecast', ['series', 'edges']],
  [
    { 'net.csv': 'source,target\n0,1\n1,2\n', 'n.csv': 'height\n0.5\n1.5\n2.5\n3.5\n' },
    undefined,
    'node-regression',
    ['edges', 'nodes'],
  ],
  [{ 'net.csv': EDGES }, undefined, 'link-prediction', ['edges']],
  [{ 'pairs.csv': EDGES, 'net.csv': EDGES }, undefined, 'link-prediction', ['pairs', 'edges']],
  [{ 'net.csv': EDGES, 'pairs.csv': EDGES }, undefined, 'link-prediction', ['edges', 'pairs']],
  [{ 'a.csv': EDGES, 'b.csv': EDGES }, 'link-prediction', 'link-prediction', ['edges', 'pairs']],
  [{ 'net.csv': EDGES, 'n.csv': 'id\na\nb\nc\nd\n' }, undefined, 'link-prediction', ['edges', 'nodes']],
  [{ 'net.csv': EDGES, 'n.csv': VALUES }, undefined, 'node-regression', ['edges', 'nodes']],
  [
    { 'old.csv': EDGES, 'n.csv': VALUES, 'new.csv': EDGES },
    undefined,
    'node-regression',
    [undefined, 'nodes', 'edges'],
  ],
  [{ 'a.csv': VIEW, 'b.csv': VIEW }, undefined, 'relations', ['view1', 'view2']],
  [{ 'view2.csv': BARE_VIEW, 'view1.csv': BARE_VIEW }, undefined, 'relations', ['view2', 'view1']],
  [{ 'a.csv': BARE_VIEW, 'b.csv': BARE_VIEW }, undefined, 'dynamics', [undefined, 'series']],
  [{ 'a.csv': BARE_VIEW, 'b.csv': BARE_VIEW }, 'relations', 'relations', ['view1', 'view2']],
  [
    { 'a.csv': VIEW, 'b.csv': VIEW, 'known.csv': EDGES, 'g.csv': EDGES, 'h.csv': EDGES },
    undefined,
    'relations',
    ['view1', 'view2', 'links', 'edges1', 'edges2'],
  ],
])('files %# are for the likeliest task', async (contents, chosen, id, expected) => {
  const { task, roles } = await assignRoles(
    Object.entries(contents).map(([name, text]) => fileOf(name, text)),
    chosen,
  );
  expect([task.id, roles]).toEqual([id, expected]);
});

test.each([
  ['<node id="a"/><node id="b"/>', 'link-prediction'],
  ['<node id="a"><data key="v">1.5</data></node><node id="b"/>', 'node-regression'],
])('a graph file is for its values if it has any: %s', async (nodes, id) => {
  const key = nodes.includes('data') ? '<key id="v" for="node" attr.name="price" attr.type="double"/>' : '';
  const text = `<graphml>${key}<graph edgedefault="undirected">${nodes}<edge source="a" target="b"/></graph></graphml>`;
  expect((await assignRoles([fileOf('g.graphml', text)])).task.id).toBe(id);
});

test('with a target, an edge list waits for its nodes', async () => {
  expect((await assignRoles([fileOf('net.csv', EDGES)], undefined, ['value'])).task.id).toBe(
    'node-regression',
  );
});
