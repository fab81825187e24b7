import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { classFiles } from '../../../test/class-files';
import { labelledData, labelledGraph } from '../../../test/class-methods';
import { matrixOf } from '../../../test/dense';
import { graphOf, hasPaperData } from '../../../test/node-problems';
import { expectClose } from '../../../test/numeric';
import { fileOf } from '../../../test/own-files';
import { edgeCount } from '../../data/graph';
import { inspect } from '../../notebook/inspect/inspect';
import { readData } from '../../notebook/load-data';
import { nodeClassification } from '.';
import { entropies, labelledNodes } from './labels';
import { rocAuc } from '../ranking';
import { accuracy, calibrationError, logLikelihood, pairLogLikelihood, subgraphAccuracy } from './scores';
import { withValidation } from './split';

const PATH = 'source,target\na,b\nb,c\nc,d\nd,e\ne,f';
const filesOf = (nodes, edges = PATH) => ({ edges: fileOf('e.csv', edges), nodes: fileOf('n.csv', nodes) });
const read = (nodes, edges) =>
  readData(nodeClassification, { files: filesOf(nodes, edges), target: [], controls: [], seed: 0, logs: [] });
const table = (header, ...columns) =>
  [
    `id,${header}`,
    ...['a', 'b', 'c', 'd', 'e', 'f'].map((id, i) => [id, ...columns.map((column) => column[i])].join()),
  ].join('\n');
const CLASSES = ['x', 'x', '', 'y', 'y', 'y'];

describe('scores', () => {
  const path = graphOf(matrixOf(4, 4, (i, j) => Number(Math.abs(i - j) === 1)));
  const [truth, labels] = [Int32Array.of(0, 0, 1, 1), Int32Array.of(1, 0, 1, 1)];
  const probabilities = Float64Array.of(0.25, 0.75, 0.75, 0.25, 0.05, 0.95, 0.05, 0.95);

  test('one wrong end of a path costs a quarter of the nodes and half of the subgraphs', () => {
    expectClose(
      [accuracy(labels, truth), subgraphAccuracy(path, labels, truth, truth)],
      [3 / 4, 1 / 2],
      1e-12,
    );
  });

  test('likelihoods, calibration and entropy follow their definitions', () => {
    const [a, b, c] = [0.25, 0.75, 0.95].map(Math.log);
    expectClose(logLikelihood(probabilities, truth), (a + b + 2 * c) / 4, 1e-12);
    expectClose(pairLogLikelihood(path, { probabilities }, truth), (a + 2 * b + 3 * c) / 3, 1e-12);
    expectClose(calibrationError(probabilities, labels, truth), (0.25 + 0.05) / 2, 1e-12);
    expectClose(entropies(Float64Array.of(1, 0, 0.5, 0.5), 2), [0, Math.LN2], 1e-12);
  });

  test('the AUC counts pairs, and a tie as a half', () => {
    expect(rocAuc([0.9, 0.7], [0.8, 0.6])).toBe(3 / 4);
    const scores = fc.array(fc.nat(5), { minLength: 1 });
    const property = fc.property(scores, scores, (high, low) => {
      const wins = high.flatMap((p) => low.map((n) => (1 + Math.sign(p - n)) / 2));
      expectClose(rocAuc(high, low), wins.reduce((a, b) => a + b) / wins.length, 1e-12);
    });
    fc.assert(property, { seed: 1 });
  });
});

test('held-out, validation and training labels are apart, and training keeps every class', () => {
  const labellings = fc.array(fc.integer({ min: -1, max: 4 }), { maxLength: 40 });
  const property = fc.property(labellings, fc.nat(), (more, seed) => {
    const labels = [0, 1, ...more];
    const data = labelledData(
      matrixOf(labels.length, labels.length, () => 0),
      labels,
    );
    const split = nodeClassification.split(data, { split: { share: 0.3 }, seed });
    const { training, validation, isDrawn } = withValidation(split, seed);
    const roles = labels.map(
      (_, i) => split.heldOut[i] + (training[i] >= 0) + (isDrawn && validation[i] >= 0),
    );
    expect(roles).toEqual(labels.map((label) => Number(label >= 0)));
    expect(new Set([-1, ...training])).toEqual(new Set([-1, ...labels]));
  });
  fc.assert(property, { seed: 1 });
});

describe('reading', () => {
  test('numbers are standardised, and counts, categories and words stay sparse', async () => {
    const { features, classes, labels } = await read(
      table(
        'class,size,count,colour,words',
        CLASSES,
        [1, 3, 1, 3, '', ''],
        [0, 0, 0, 4, 0, 2],
        ['red', 'Red.', 'blue', 'ｂｌｕｅ', '', 'red'],
        ['cat dog', 'cat owl', 'dog bee', 'ant', 'elk', ''],
      ),
    );
    expect([classes, [...labels]]).toEqual([
      ['x', 'y'],
      [0, 0, -1, 1, 1, 1],
    ]);
    expect(features.names).toEqual([
      'colour: blue',
      'colour: red',
      'count',
      'size',
      'words: cat',
      'words: dog',
    ]);
    const dense = matrixOf(6, 6, () => 0);
    for (const [row, values] of dense.entries())
      for (let entry = features.rowStart[row]; entry < features.rowStart[row + 1]; entry++)
        values[features.column[entry]] = features.value[entry];
    const expected = [
      [0, 1, 0, -1, 1, 1],
      [0, 1, 0, 1, 1, 0],
      [1, 0, 0, -1, 0, 1],
      [1, 0, 1, 1, 0, 0],
      [0, 0, 0, 0, 0, 0],
      [0, 1, 0.5, 0, 0, 0],
    ];
    expectClose(dense.flat(), expected.flat(), 1e-12);
  });

  test('a single class is refused, and a single example is warned of', async () => {
    await expect(read(table('class', ['x', 'x', 'x', '', 'x', 'x']))).rejects.toThrow(
      'n.csv, column "class": every known node is "x", and at least 2 classes are needed',
    );
    const { warnings } = await read(table('class', ['x', 'x', 'x', '', 'x', 'z']));
    expect(warnings).toEqual([expect.stringContaining('only one example of "z"')]);
  });

  test('spellings of one class are merged, with a warning', async () => {
    const { classes, warnings } = await read(table('class', ['1', '1.0', 'Big', 'big', '10', '10']));
    expect(classes).toEqual(['1', '10', 'Big']);
    expect(warnings).toEqual([expect.stringContaining('"1.0" is read as the class "1"')]);
  });

  test.each([
    ['node-classification', table('team', CLASSES)],
    ['node-classification', table('label,age', [0, 0, '', 1, 1, 1], [1, 2, 3, 4, 5, 6])],
    ['node-regression', table('price,team', [1, 2, '', 4, 5, 6], ['x', 'x', 'x', 'y', 'y', 'y'])],
    ['node-regression', table('target', [1, 1, 2, '', 2, 2])],
  ])('the task of dropped files is guessed: %s, case %#', async (task, nodes) => {
    expect((await inspect({ files: Object.values(filesOf(nodes)) })).task).toBe(task);
  });

  test('a spreadsheet’s way of saving gives the same data', async () => {
    const { edges, nodes } = classFiles();
    const saved = (text) => `\ufeffTeams\r\n\r\n${text.replaceAll(',', ';').replaceAll('\n', '\r\n')}\r\n`;
    expect(await read(saved(nodes), saved(edges))).toEqual(await read(nodes, edges));
  });
});

// Two of Cora's words occur in one paper each, and the reader drops such words.
test.skipIf(!hasPaperData).each([
  ['cora', [2708, 5278, 49_216 - 2, 7], [140, 500, 1000]],
  ['citeseer', [3327, 4552, 105_165, 6], [120, 500, 1000]],
  ['minesweeper', [10_000, 39_402, 10_000, 2], [5000, 2500, 2500]],
])('the catalog’s %s has its published sizes', async (id, sizes, parts) => {
  const { data, split } = await labelledGraph(id);
  expect([data.graph.size, edgeCount(data.graph), data.features.value.length, data.classes.length]).toEqual(
    sizes,
  );
  const { known, validation, heldOut } = nodeClassification.split(data, { split, seed: 0 });
  expect([
    ...[known, validation].map((labels) => labelledNodes(labels).length),
    heldOut.filter(Boolean).length,
  ]).toEqual(parts);
});
