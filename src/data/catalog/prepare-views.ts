// Turns the upstream files of the cystic-fibrosis study into the tables that a user would give.
import type { NamedArray } from '../formats/arrays';
import { readNpy } from '../formats/npy';
import { readPickle } from '../formats/pickle';
import type { SourceFile } from '../source-file';
import { csvFile, edgeFile, linesIn, type CatalogData } from './entry';

/** The file is an array of one object: a dictionary from each name to its row. */
function rowsByName({ name, bytes }: SourceFile): Record<string, number> {
  const array = readPickle({ name, bytes: bytes.subarray(bytes.indexOf(0x0a) + 1) }) as NamedArray;
  return array.at(0, 0) as Record<string, number>;
}

/** Microbes are known there by 150 letters of DNA, and here by their group and their row. */
export function cysticFibrosis(files: readonly SourceFile[]): CatalogData['files'] {
  const [amounts, graphs] = [0, 2].map((first) => files.slice(first, first + 2).map((file) => readNpy(file)));
  const [microbeRows, metaboliteRows] = files.slice(4, 6).map(rowsByName);
  const [known, pseudomonas, anaerobes] = files.slice(6).map(({ bytes }) => linesIn(bytes));
  const microbe = (sequence: string): string => {
    const group = pseudomonas.includes(sequence)
      ? 'Pseudomonas'
      : anaerobes.includes(sequence)
        ? 'anaerobe'
        : 'microbe';
    return `${group} ${microbeRows[sequence]}`;
  };
  const inOrder = (rows: Record<string, number>): string[] =>
    Object.keys(rows).toSorted((a, b) => rows[a] - rows[b]);
  const names = [inOrder(microbeRows).map(microbe), inOrder(metaboliteRows)];
  const [view1, view2] = ['microbes.csv', 'metabolites.csv'].map((title, side) =>
    csvFile(
      title,
      names[side],
      Array.from({ length: amounts[side].columns }, (_, sample) =>
        names[side].map((_name, row) => Number(amounts[side].at(row, sample))),
      ),
    ),
  );
  const [edges1, edges2] = ['microbe-graph.csv', 'metabolite-graph.csv'].map((title, side) =>
    edgeFile(
      title,
      names[side].flatMap((name, i) =>
        names[side]
          .filter((_, j) => j > i && Number(graphs[side].at(i, j)) > 0)
          .map((other) => [name, other]),
      ),
    ),
  );
  const links = known
    .slice(1)
    .map((line) => line.split('\t'))
    .map(([metabolite, sequence]) => [microbe(sequence), metabolite]);
  const rivals = pseudomonas.flatMap((one) => anaerobes.map((other) => [microbe(one), microbe(other)]));
  return {
    view1,
    view2,
    edges1,
    edges2,
    links: edgeFile('known-links.csv', links),
    rivals: edgeFile('rivals.csv', rivals),
  };
}
