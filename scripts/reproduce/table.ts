import { readFileSync, writeFileSync } from 'node:fs';
import { format } from 'prettier';

function keyOf(line: string, cells: number): string {
  return line
    .split('|')
    .slice(1, cells + 1)
    .map((cell) => cell.trim())
    .join('|');
}

/** Replaces the row of a page whose first `keys` cells are the same, or adds it after the other rows of its method, or last. */
export async function writeRow(page: string, row: string, keys: number): Promise<void> {
  const lines = readFileSync(page, 'utf8').split('\n');
  const same = lines.findIndex((line) => keyOf(line, keys) === keyOf(row, keys));
  const sibling = lines.findLastIndex((line) => keyOf(line, 1) === keyOf(row, 1));
  if (same >= 0) lines[same] = row;
  else
    lines.splice((sibling >= 0 ? sibling : lines.findLastIndex((line) => line.startsWith('|'))) + 1, 0, row);
  writeFileSync(page, await format(lines.join('\n'), { parser: 'markdown' }));
}
