// Changes to the table of a series, to make new data whose answer is known.
import { edited } from './tiny-runs';

/** `change` takes the rows as records of texts, and gives those of the new file, whose keys make its header. */
export function withRows(data, change, role = 'series') {
  return edited(data, role, (text) => {
    const [header, ...lines] = text
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    const rows = change(lines.map((cells) => Object.fromEntries(header.map((name, j) => [name, cells[j]]))));
    return [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join()}\n`).join('');
  });
}

export const withEachRow = (data, change) => withRows(data, (rows) => rows.map(change));

/** Later in time, and with its columns in the opposite order. */
export const moved = (data) =>
  withEachRow(data, ({ time, ...rest }) => ({
    time: Number(time) + 1000,
    ...Object.fromEntries(Object.entries(rest).toReversed()),
  }));

export const slowed = (data) => withEachRow(data, (row) => ({ ...row, time: 5 * row.time }));

export const renamed = (data, from, to) => edited(data, 'series', (text) => text.replace(from, to));

/** The rows of an answer, without their times. */
export const estimatesIn = ({ answer }) => answer.rows.map(([, ...rest]) => rest);
