import { useEffect, useState } from 'react';
import type { CloserLook } from '../../tasks/link-prediction/types';
import type { RunHandle } from '../worker/use-run';

/** What the trained model says about one node. The last answer stays on show until the next has come. */
export function useCloserLook(
  worker: RunHandle['worker'],
  isTrained: boolean,
  node: number | undefined,
): CloserLook | undefined {
  const [answer, setAnswer] = useState<{ from: RunHandle['worker']; look?: CloserLook }>();
  useEffect(() => {
    let isCurrent = true;
    const show = (look?: CloserLook): void => {
      if (isCurrent) setAnswer({ from: worker, look });
    };
    if (worker && isTrained && node !== undefined) worker.linksOf(node).then(show, () => show());
    return () => void (isCurrent = false);
  }, [worker, isTrained, node]);
  return answer?.from === worker ? answer?.look : undefined;
}
