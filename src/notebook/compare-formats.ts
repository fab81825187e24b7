import { writeCsv } from '../data/csv';
import { comparedColumns, spreadOf, type ComparedRow } from './compare';

export function meanAndSpread(row: ComparedRow, name: string, sign = ' ± '): string {
  const { mean, sd } = spreadOf(row, name);
  if (Number.isNaN(mean)) return '';
  return Number(mean.toPrecision(4)) + (Number.isNaN(sd) ? '' : sign + Number(sd.toPrecision(2)));
}

function cells(rows: readonly ComparedRow[], escape: (text: string) => string, sign?: string): string[][] {
  const columns = comparedColumns(rows);
  return [
    ['method', ...columns],
    ...rows.map((row) => [escape(row.label), ...columns.map((name) => meanAndSpread(row, name, sign))]),
  ];
}

export const COMPARE_FORMATS = {
  csv(rows: readonly ComparedRow[]): string {
    const columns = comparedColumns(rows);
    return writeCsv({
      header: ['method', 'seeds', ...columns.flatMap((name) => [name, `${name} sd`])],
      rows: rows.map((row) => [
        row.label,
        row.runs.length,
        ...columns.flatMap((name) =>
          Object.values(spreadOf(row, name)).map((value) => Number(value.toPrecision(12))),
        ),
      ]),
    });
  },
  md(rows: readonly ComparedRow[]): string {
    const [header, ...body] = cells(rows, (text) => text.replaceAll(/[\\|*_`<[]/g, '\\$&'));
    return [header, header.map(() => '---'), ...body].map((line) => `| ${line.join(' | ')} |\n`).join('');
  },
  tex(rows: readonly ComparedRow[]): string {
    const escape = (text: string): string =>
      text.replaceAll(/[\\&%$#_{}~^]/g, (symbol) => `\\char${symbol.charCodeAt(0)}{}`).replaceAll('–', '--');
    const table = cells(rows, escape, ' $\\pm$ ');
    const [header, ...body] = table.map((line) => `${line.join(' & ')} \\\\`);
    return [
      `\\begin{tabular}{l${'r'.repeat(table[0].length - 1)}}`,
      header,
      '\\hline',
      ...body,
      '\\end{tabular}\n',
    ].join('\n');
  },
};
