import type { ReactNode } from 'react';
import { METHOD_COLOURS } from './colours';
import { TableHead } from './TableHead';

export const LINKS_LISTED = 8;

export interface RankedLink {
  /** A click on one picks its node. */
  ends: { name: string; node: number }[];
  p: number;
  interval?: [number, number];
  note?: string;
}

interface RankedLinksProps {
  title: string;
  caption: string;
  links: readonly RankedLink[];
  onPick: (node: number) => void;
}

const asPercent = (share: number): string => `${100 * share}%`;

/** Links with their probabilities, each drawn as a tick inside its interval on a scale from 0 to 1. */
export function RankedLinks({ title, caption, links, onPick }: RankedLinksProps): ReactNode {
  const hasIntervals = links.some(({ interval }) => interval);
  return (
    <div className="ranked-links">
      <h3>{title}</h3>
      <table className="numbers" aria-label={title}>
        <caption>{links.length > 0 ? caption : 'There are none.'}</caption>
        <TableHead headings={['link', 'p', hasIntervals ? '90% interval' : 'from 0 to 1']} />
        <tbody>
          {links.map(({ ends, p, interval, note }, rank) => (
            <tr key={rank}>
              <th scope="row">
                {ends.map(({ name, node }, end) => (
                  <button key={end} className="quiet small" onClick={() => onPick(node)}>
                    {name}
                  </button>
                ))}
                {note && <small>({note})</small>}
              </th>
              <td>{p.toFixed(3)}</td>
              <td>
                <div className="interval" style={{ color: METHOD_COLOURS[0] }}>
                  {interval && (
                    <span
                      style={{ left: asPercent(interval[0]), width: asPercent(interval[1] - interval[0]) }}
                    />
                  )}
                  <b style={{ left: asPercent(p) }} />
                </div>
                {interval && <small>{interval.map((end) => end.toFixed(3)).join(' to ')}</small>}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
