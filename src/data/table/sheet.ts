// What every format is turned into before a task reads it.
import type { Reading, Separator } from '../reading';
import type { Grid } from './grid';

/** The entries of a square matrix that are not zero. */
export interface Entries {
  size: number;
  row: ArrayLike<number>;
  column: ArrayLike<number>;
  value: ArrayLike<number>;
}

/** Rings of x, y, x, y, …. A point is one ring of one corner. */
export type Outline = number[][];

export interface Content {
  /** How it was saved, in words. */
  format: string;
  grid: Grid;
  /** What a person calls a record in this format. */
  unit: 'line' | 'row' | 'record';
  /** Where the format itself names the columns. Every record is then data. */
  header?: string[];
  /** For an array, whose rows have no names: the number of its first row, 0 in NumPy and 1 in MATLAB. */
  firstNumber?: number;
  /** For a sparse square matrix, whose grid would be too slow to walk. */
  entries?: Entries;
  /** Where each record is drawn, and whether that is in degrees on the globe. */
  outlines?: { shapes: Outline[]; isGeographic: boolean };
  /** The structure of each record, in a file of molecules. */
  molfiles?: string[];
  separator?: Separator;
  lacksLastLineEnding?: boolean;
  warnings?: string[];
}

/** One table or array of a file that may hold several. */
export interface Part {
  /** Empty where the file holds nothing else. */
  label: string;
  /** The role that the format gives it. */
  holds?: 'edges' | 'nodes' | 'molecules';
  /** It repeats some of another part, so it is read only when it is asked for. */
  isExtra?: boolean;
  /** `isGlance` allows it to read only the start. */
  open: (reading: Reading, isGlance?: boolean) => Content | Promise<Content>;
}

/** How a file was read. The readers fill it in as they go, so it is of use even when they refuse. */
export interface FileLog {
  name: string;
  role: string;
  format?: string;
  parts: string[];
  /** What was guessed for the corrections that the user left out. */
  guesses: Reading;
  /** Tidying that changes no result. */
  notes: string[];
  /** What was merged, dropped or doubted. */
  warnings: string[];
  preview?: { header: string[]; rows: string[][]; rowCount: number; uses: string[] };
}

export interface Sheet extends Content {
  /** The file, and the part of it, as messages name them. */
  name: string;
  reading: Reading;
  log: FileLog;
}

export function newLog(name: string, role: string): FileLog {
  return { name, role, parts: [], guesses: {}, notes: [], warnings: [] };
}

/** For trying a way to read it, whose notes and warnings should not reach the user. */
export function onTrial(sheet: Sheet): Sheet {
  return { ...sheet, log: { ...sheet.log, notes: [], warnings: [] } };
}
