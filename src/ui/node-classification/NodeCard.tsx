import { useEffect, useState, type ReactNode } from 'react';
import type { Picture } from '../../tasks/pictures';
import { showPercent } from '../format';
import { classColours } from '../views/colours';
import { Pictures } from '../views/PictureView';
import type { RunHandle } from '../worker/use-run';
import type { Shown } from './colourings';

interface NodeCardProps {
  shown: Shown;
  /** The last two that were clicked, the latest last. */
  nodes: number[];
  worker: RunHandle['worker'];
  isTrained: boolean;
  pinned: number;
  /** −1 takes the pin away. Absent where a pin would have no effect. */
  onPin?: (label: number) => void;
}

/** The clicked node: its probabilities, its pin, and what the method has to say about it. */
export function NodeCard({
  shown: { data, known, result },
  nodes,
  worker,
  isTrained,
  pinned,
  onPin,
}: NodeCardProps): ReactNode {
  const [answer, setAnswer] = useState<{ about: number[]; pictures?: Picture[] }>();
  const canAsk = isTrained && worker !== undefined;
  useEffect(() => {
    let isCurrent = true;
    const show = (pictures?: Picture[]): void => {
      if (isCurrent) setAnswer({ about: nodes, pictures });
    };
    if (canAsk) worker.examine(known, nodes).then(show, () => show());
    return () => void (isCurrent = false);
  }, [worker, known, nodes, canAsk]);
  const isWaiting = canAsk && answer?.about !== nodes;

  const { classes, ids } = data;
  const node = nodes[nodes.length - 1];
  const { colours } = classColours(classes);
  const chance = (k: number): number | undefined =>
    known[node] >= 0 ? Number(known[node] === k) : result?.probabilities[node * classes.length + k];
  return (
    <section className="node-card" aria-label="The chosen node">
      <div>
        <h3>Node {ids[node]}</h3>
        <table className="numbers" aria-label="Its classes">
          <tbody>
            {classes.map((name, k) => (
              <tr key={name}>
                <th scope="row">{name}</th>
                <td className="share">
                  <span style={{ width: `${100 * (chance(k) ?? 0)}%`, background: colours[k] }} />
                </td>
                <td>{showPercent(chance(k))}</td>
                {onPin && (
                  <td>
                    <button
                      className="quiet small"
                      aria-label={`Pin as ${name}`}
                      aria-pressed={pinned === k}
                      onClick={() => onPin(pinned === k ? -1 : k)}
                    >
                      {pinned === k ? 'Unpin' : 'Pin'}
                    </button>
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
        <small>
          {onPin
            ? 'Pin a class, and the other nodes are predicted again in view of it.'
            : 'This method reads labels only in training, so a pin would change nothing.'}
        </small>
      </div>
      {isWaiting && <small aria-live="polite">Looking closer…</small>}
      {!isWaiting && <Pictures pictures={answer?.pictures} />}
    </section>
  );
}
