// For each task, tiny files of the kinds that break tools like this one.
import Papa from 'papaparse';
import { communities, placedWaves, views, waves } from '../../bench/scale/files';
import { writeCsv } from '../../src/data/csv';
import { edited, ring, TINY } from '../tiny-runs';

const tableOf = (text) => Papa.parse(text, { skipEmptyLines: true }).data;

/** A change to a table. `change` is given its rows and header, and gives new rows. */
const rows = (role, change) => (data) =>
  edited(data, role, (text) => {
    const [header, ...body] = tableOf(text);
    return writeCsv({ rows: change(body, header), header });
  });

/** A change to the cells that are not empty, in the columns whose names match. */
const cells = (role, names, change) =>
  rows(role, (body, header) =>
    body.map((row, i) => row.map((cell, j) => (cell && names.test(header[j]) ? change(cell, i, j) : cell))),
  );

const column = (role, name, cellOf) =>
  rows(role, (body, header) => (header.push(name), body.map((row, i) => [...row, cellOf(i, row)])));

const model = (fields) => (data) =>
  edited(data, 'model', (text) => JSON.stringify({ ...JSON.parse(text), ...fields }));

const all =
  (...changes) =>
  (data) =>
    changes.reduce((changed, change) => change(changed), data);

const offset = (role, names, by = 1e13) => cells(role, names, (cell) => Number(cell) + by);
const scaled = (role, names, by) => cells(role, names, (cell) => Number(cell) * by);
const constant = (role, names, value = 0) => cells(role, names, () => value);
const outlier = (role, names) => cells(role, names, (cell, i) => (i === 9 || i === 10 ? 1e6 : cell));
const gaps = (role, names) =>
  cells(role, names, (cell, i, j) => (i % 7 === 3 || (i + j) % 4 === 0 ? '' : cell));
const counts = (names) => cells('series', names, (cell) => Number(cell > 0));
const unsorted = rows('series', (body) => [0, 1].flatMap((half) => body.filter((_, i) => i % 2 === half)));
const epochTimes = cells('series', /^time$/, (cell) => 1.7e12 + 1000 * cell);

/** The first node loses its edges. Others get a loop, and edges are repeated in both directions. */
const untidyEdges = (role) =>
  rows(role, (body) => {
    const kept = body.filter((edge) => !edge.includes(body[0][0]));
    return [
      ...kept,
      ...kept.slice(0, 5).flatMap(([u, v]) => [
        [u, v],
        [v, u],
        [u, u],
      ]),
    ];
  });

const weights = (role, weightOf) => column(role, 'weight', weightOf);
const sparseIds = (role, names) => cells(role, names, (cell) => cell.slice(1) ** 4);
const untidyGraph = all(
  untidyEdges('edges'),
  sparseIds('edges', /source|target/),
  sparseIds('nodes', /^id$/),
  column('nodes', 'nothing', () => 0),
  column('nodes', 'when', (i) => 1e13 + 100 * (i % 7)),
);

const edgeKinds = (role) => ({
  'negative weights': weights(role, (i) => Math.sin(i)),
  'weights far apart': weights(role, (i) => 10 ** (13 * ((i % 3) - 1))),
  'one edge': rows(role, (body) => body.slice(0, 1)),
});

const pairs = (count) => [...Array(count).keys()].flatMap((i) => [...Array(i).keys()].map((j) => [i, j]));
const bareGraph = (edges) => (data) => rows('edges', () => edges)({ files: { edges: data.files.edges } });

const MANY_NODES = 103_100;
const SITES = /^s\d/;
const FEATURES = /^m/;

const sensorKinds = {
  untidy: all(
    untidyEdges('edges'),
    gaps('series', /^s[0-3]/),
    constant('series', /^s4/),
    epochTimes,
    unsorted,
  ),
  ...edgeKinds('edges'),
  'a silent site': constant('series', /^s2/, ''),
  'constant data': constant('series', SITES),
  'large offsets': offset('series', SITES),
  'an outlier': outlier('series', /^s1/),
  'equal times': cells('series', /^time$/, (cell, i) => (i === 5 ? 4 : cell)),
};

const seriesKinds = (names) => ({
  'constant data': constant('series', names),
  'a flat stretch': cells('series', names, (cell, i) => (i < 25 ? 0 : cell)),
  'an outlier': outlier('series', names),
  'large offsets': offset('series', names),
  'nothing observed': constant('series', names, ''),
  'equal times': cells('series', /^time$/, (cell, i) => (i === 5 ? 4 : i === 8 ? 7.00001 : cell)),
});

const molecules = (smiles) => cells('molecules', /^smiles$/, (cell, i) => smiles[i] ?? cell);
const moleculeKinds = {
  untidy: molecules(['CCO', 'CCO', 'OCC', 'C', '[Na+].[Cl-]', 'C#C']),
  'single atoms': cells('molecules', /^smiles$/, (_, i) => ['C', 'N', 'O', 'S', 'P', 'F', 'Cl'][i % 7]),
  'one molecule, repeated': constant('molecules', /^smiles$/, 'CCO'),
};

/** `untidy` holds all that an ordinary file may have, so it must be answered. The others may be refused. */
const KINDS = {
  'node-regression': {
    untidy: untidyGraph,
    ...edgeKinds('edges'),
    'constant data': constant('nodes', /rain|height/),
    'large offsets': offset('nodes', /rain|height/),
    'an outlier': outlier('nodes', /rain/),
    'dense blow-up': () => ring(MANY_NODES),
  },
  'node-classification': {
    untidy: untidyGraph,
    ...edgeKinds('edges'),
    'coincident features': constant('nodes', /words/, 'same words'),
    'a class of one node': cells('nodes', /topic/, (cell, i) => (i === 0 ? 'rare' : cell)),
    'dense blow-up': () => communities(MANY_NODES, true),
  },
  'link-prediction': {
    untidy: untidyGraph,
    ...edgeKinds('edges'),
    'coincident features': constant('nodes', /words/, 'same words'),
    'a path of four': bareGraph([0, 1, 2].map((i) => [i, i + 1])),
    'a complete graph': bareGraph(pairs(8)),
    'few non-edges': bareGraph(pairs(8).slice(3)),
    'dense blow-up': () => communities(MANY_NODES, false),
  },
  relations: {
    untidy: all(untidyEdges('edges1'), constant('view1', /^microbe 2/), offset('view2', /^metabolite 3/)),
    ...edgeKinds('edges1'),
    'partly missing rows': gaps('view1', FEATURES),
    'constant data': constant('view1', FEATURES),
    'coincident features': cells('view1', FEATURES, (_, i) => Math.sin(i)),
    'an outlier': outlier('view1', FEATURES),
    'dense blow-up': () => views(6, [6000, 6000]),
  },
  filtering: {
    untidy: all(
      model({ observation: { y: 'place', z: 'speed' }, observationSd: 0.2 }),
      column('series', 'z', () => 0),
      gaps('series', /^[yz]$/),
      epochTimes,
      unsorted,
    ),
    ...seriesKinds(/^y$/),
    'large offsets': all(
      offset('series', /^y$/),
      model({
        transition: { place: 'place + 0.1*speed', speed: '0.95*speed - k*(place - 1e13)' },
        initial: { place: { mean: 1e13, sd: 1 }, speed: { mean: 0, sd: 1 } },
      }),
    ),
    'singular covariances': model({
      processSd: 0,
      initial: { place: { mean: 0, sd: 0 }, speed: { mean: 0, sd: 1 } },
    }),
    'sharp readings': model({ observationSd: 1e-8 }),
    'a state that explodes': model({ transition: { place: '1e9*place', speed: 'k*speed + place' } }),
  },
  dynamics: {
    untidy: all(
      column('series', 'depth', (i, row) => row.at(-1) && Math.sin(i / 3)),
      column('series', 'shut', () => 0),
      gaps('series', /level|depth/),
      epochTimes,
      unsorted,
      (data) => ({ ...data, target: ['level', 'depth'], controls: ['valve', 'shut'] }),
    ),
    ...seriesKinds(/level/),
    'coincident points': all(
      constant('series', /valve/),
      cells('series', /level/, (_, i) => i % 2),
    ),
    counts: counts(/level/),
    'tiny values': scaled('series', /level|valve/, 1e-13),
  },
  'space-time': {
    ...sensorKinds,
    counts: counts(SITES),
    'dense blow-up': () => placedWaves(12, 20_000),
    'coincident sites': constant('sites', /^[xy]$/, 1),
    'far sites': offset('sites', /^[xy]$/),
  },
  'network-forecast': { ...sensorKinds, 'dense blow-up': () => waves(40, 20_000, 1) },
  conformers: moleculeKinds,
  'molecule-property': {
    ...moleculeKinds,
    'constant data': constant('molecules', /value/),
    'large offsets': offset('molecules', /value/),
  },
};

export const kindsOf = (task) => Object.keys(KINDS[task]);

/** Without a kind, ordinary files. */
export const dataOf = (task, kind) => (kind ? KINDS[task][kind](TINY[task]()) : TINY[task]());
