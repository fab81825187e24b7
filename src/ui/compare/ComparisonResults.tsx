import { dot, ruleX, tickX } from '@observablehq/plot';
import type { ReactNode } from 'react';
import { comparedColumns, SCORE_TITLES, spreadOf, type ComparedRow } from '../../notebook/compare';
import { COMPARE_FORMATS, meanAndSpread } from '../../notebook/compare-formats';
import { download } from '../download';
import { Chart } from '../views/Chart';
import { METHOD_COLOURS } from '../views/colours';
import { TableHead } from '../views/TableHead';

const SAME_IN_EVERY_ROW = ['constantRmse', 'oneStepPersistenceRmse', 'oneStepArxRmse'];
const FORMAT_NAMES = { csv: 'CSV', md: 'Markdown', tex: 'LaTeX' };

function SeedChart({ rows, name }: { rows: ComparedRow[]; name: string }): ReactNode {
  const points = rows.flatMap(({ runs }, i) => runs.map((run): [number, string] => [run[name], `${i + 1}`]));
  const marks = [
    name.endsWith('overage90') ? ruleX([0.9], { strokeDasharray: '4 3', strokeOpacity: 0.5 }) : undefined,
    dot(points, { x: '0', y: '1', fill: METHOD_COLOURS[0], fillOpacity: 0.7 }),
    tickX(
      rows.map((row, i) => [spreadOf(row, name).mean, `${i + 1}`]),
      { x: '0', y: '1', inset: 6 },
    ),
  ];
  return (
    <Chart
      title={SCORE_TITLES[name]}
      height={70 + 28 * rows.length}
      keys={[{ label: 'one seed; the bar is the mean', colour: METHOD_COLOURS[0], symbol: '●' }]}
      options={() => ({
        x: { label: name, ticks: 3, inset: 8, grid: true },
        y: { label: 'row', type: 'band', domain: rows.map((_, i) => `${i + 1}`) },
        marks,
      })}
      toTable={() => ({
        header: ['method', name],
        rows: rows.flatMap(({ label, runs }) => runs.map((run) => [label, run[name]])),
      })}
    />
  );
}

/** The table, and a chart of the seeds for each score. */
export function ComparisonResults({ rows }: { rows: ComparedRow[] }): ReactNode {
  const columns = comparedColumns(rows);
  return (
    <>
      <div className="scrolls wide" tabIndex={0} role="region" aria-label="Comparison table">
        <table className="numbers">
          <TableHead headings={['Method', ...columns.map((name) => SCORE_TITLES[name])]} />
          <tbody>
            {rows.map((row, i) => (
              <tr key={i}>
                <th scope="row">
                  {i + 1}. {row.label}
                </th>
                {row.refusal ? (
                  <td colSpan={columns.length || 1}>{row.refusal}</td>
                ) : (
                  columns.map((name) => <td key={name}>{meanAndSpread(row, name)}</td>)
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div className="buttons">
        {(['csv', 'md', 'tex'] as const).map((format) => (
          <button
            key={format}
            onClick={() => download(`comparison.${format}`, new Blob([COMPARE_FORMATS[format](rows)]))}
          >
            Save the table as {FORMAT_NAMES[format]}
          </button>
        ))}
      </div>
      <div className="diagnostics">
        {columns
          .filter((name) => !SAME_IN_EVERY_ROW.includes(name))
          .map((name) => (
            <SeedChart key={name} rows={rows} name={name} />
          ))}
      </div>
    </>
  );
}
