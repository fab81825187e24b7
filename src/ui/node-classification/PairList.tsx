import type { ReactNode } from 'react';
import type { RankedPairs } from '../../tasks/node-classification/types';
import { showNumber } from '../format';
import { TableHead } from '../views/TableHead';

const PAIRS_SHOWN = 8;

interface PairListProps {
  list: RankedPairs;
  ids: readonly string[];
  onPick: (node: number) => void;
}

export function PairList({ list: { name, title, valueName, pairs }, ids, onPick }: PairListProps): ReactNode {
  const link = (node: number): ReactNode => (
    <button className="quiet small" onClick={() => onPick(node)}>
      {ids[node]}
    </button>
  );
  return (
    <div>
      <h3>{title}</h3>
      <table className="numbers" aria-label={title}>
        <caption>
          The first {Math.min(PAIRS_SHOWN, pairs.length)} of {pairs.length} in {name}.csv.
        </caption>
        <TableHead headings={['source', 'target', valueName]} />
        <tbody>
          {pairs.slice(0, PAIRS_SHOWN).map(({ source, target, value }) => (
            <tr key={`${source} ${target}`}>
              <th scope="row">{link(source)}</th>
              <td>{link(target)}</td>
              <td>{showNumber(value)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
