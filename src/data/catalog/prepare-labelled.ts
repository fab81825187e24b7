// Turns the upstream files of the labelled graphs into the tables that a user would give.
import { unzipSync } from 'fflate';
import type { NamedArray } from '../formats/arrays';
import { numbersOf, readNpy } from '../formats/npy';
import { readPickle } from '../formats/pickle';
import type { SourceFile } from '../source-file';
import { range } from '../vectors';
import { csvFile, edgeFile, LINK_HOLDOUT, type CatalogData } from './entry';
import { boardFiles } from './simulate-labelled';

const LABELS_PER_CLASS = 20;
const VALIDATION_NODES = 500;

function hotColumn({ columns, at }: NamedArray, row: number): number {
  return range(columns).findIndex((column) => Number(at(row, column)) > 0);
}

function wordLists(file: SourceFile): string[] {
  const { indptr, indices } = readPickle(file) as Record<'indptr' | 'indices', NamedArray>;
  const [starts, words] = [indptr, indices].map(numbersOf);
  return range(starts.length - 1).map((row) =>
    Array.from(words.subarray(starts[row], starts[row + 1]), (word) => `w${word}`).join(' '),
  );
}

/** The rows of the test files belong to the nodes that the index lists, which is neither sorted nor complete. */
export function citations(
  id: string,
  [allx, ally, tx, ty, index, graph]: readonly SourceFile[],
  subjects?: readonly string[],
  sought: 'subjects' | 'links' = 'subjects',
): CatalogData {
  const heldOut = new TextDecoder().decode(index.bytes).trim().split(/\s+/).map(Number);
  const neighbours = readPickle(graph) as Record<number, number[]>;
  const nodes = range(Object.keys(neighbours).length);
  const rows = nodes.map((node) => [node, '', '']);
  const [known, tested] = [ally, ty].map((file) => readPickle(file) as NamedArray);
  const fill = (node: number, subject: number, words: string): void => {
    rows[node] = [node, subjects?.[subject] ?? `subject ${subject}`, words];
  };
  wordLists(allx).forEach((words, row) => fill(row, hotColumn(known, row), words));
  wordLists(tx).forEach((words, row) => fill(heldOut[row], hotColumn(tested, row), words));
  const edges = nodes.flatMap((node) =>
    neighbours[node].filter((other) => other !== node).map((other) => [node, other]),
  );
  const links = edgeFile('citations.csv', edges);
  if (sought === 'links') {
    const words = csvFile(
      `${id}.csv`,
      ['id', 'words'],
      rows.map((row) => row.toSpliced(1, 1)),
    );
    return { files: { edges: links, nodes: words }, split: { share: LINK_HOLDOUT } };
  }
  const training = range(LABELS_PER_CLASS * known.columns);
  return {
    files: {
      edges: links,
      nodes: csvFile(`${id}.csv`, ['id', 'subject', 'words'], rows),
    },
    target: ['subject'],
    split: { heldOut, training, validation: range(VALIDATION_NODES).map((i) => training.length + i) },
  };
}

/** With the first of its ten splits. */
export function minesweeper({ name, bytes }: SourceFile): CatalogData {
  const members = unzipSync(bytes);
  const array = (key: string): NamedArray => readNpy({ name, bytes: members[`${key}.npy`] }, key);
  const [clues, mines, ends] = ['node_features', 'node_labels', 'edges'].map(array);
  const cells = range(mines.rows);
  const [training, validation, heldOut] = ['train_masks', 'val_masks', 'test_masks']
    .map(array)
    .map(({ at }) => cells.filter((cell) => Number(at(0, cell)) > 0));
  return {
    ...boardFiles(
      cells.map((cell) => Number(mines.at(cell, 0)) > 0),
      cells.map((cell) => hotColumn(clues, cell) - 1),
      range(ends.rows).map((edge) => [0, 1].map((end) => Number(ends.at(edge, end)))),
    ),
    split: { heldOut, training, validation },
  };
}
