// A list of pairs whose order matters, and which has no weights.
import type { Pairs } from '../graph';
import type { Sheet } from '../table/sheet';
import { cellPlace, readTable } from '../table/table';
import { edgeHeaderTest, readEnds } from './edge-list';

export interface PairList {
  names: string[];
  /** Indices into `names`. */
  codes: Pairs;
  /** The file, line and column of one end of a pair. */
  placeAt: (row: number, side: number) => string;
  /** The same, for where a name first stands. */
  placeOfName: (name: string) => string;
}

export function readPairList(sheet: Sheet, isKnown: (name: string) => boolean): PairList {
  const table = readTable(sheet, edgeHeaderTest(isKnown));
  const { names, ends, source, target } = readEnds(table);
  const codes = { source: Uint32Array.from(source), target: Uint32Array.from(target) };
  const placeAt: PairList['placeAt'] = (row, side) => cellPlace(table, row, ends[side]);
  const placeOfName = (name: string): string => {
    const code = names.indexOf(name);
    const row = codes.source.findIndex((own, i) => own === code || codes.target[i] === code);
    return placeAt(row, Number(codes.source[row] !== code));
  };
  return { names, codes, placeAt, placeOfName };
}
