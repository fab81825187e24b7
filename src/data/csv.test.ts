import { expect, test, vi } from 'vitest';
import { csvParts, lazyTable, writeCsv } from './csv';

test('a lazy table is written a part at a time, and still gives its rows', () => {
  const rowAt = vi.fn((row) => [`n${row}`, row % 2 ? NaN : row]);
  const table = lazyTable(['id', 'value'], 25_000, rowAt);
  const [header, first] = csvParts(table);
  expect([header, first.slice(0, 9)]).toEqual(['id,value\n', 'n0,0\nn1,\n']);
  expect(rowAt.mock.calls.length).toBeLessThan(25_000);

  const lines = Array.from({ length: 25_000 }, (_, row) => `n${row},${row % 2 ? '' : row}\n`);
  expect(writeCsv(table)).toBe(header + lines.join(''));
  expect(structuredClone(table).rows[24_998]).toEqual(['n24998', 24_998]);
  table.rows.length = 1;
  expect(writeCsv(table)).toBe('id,value\nn0,0\n');
});
