import { useEffect, useState } from 'react';
import type { RunHandle } from './use-run';

type Worker = NonNullable<RunHandle['worker']>;

/** A question that is replaced this soon is never put, so that a slider does not queue up work. */
const REST_MILLISECONDS = 80;

/** What a run's model says to a question. The last answer stays until the next has come. */
export function useAnswer<Answer>(
  worker: Worker | undefined,
  question: (worker: Worker) => Promise<Answer | undefined>,
): Answer | undefined {
  const [last, setLast] = useState<{ from: Worker; answer?: Answer }>();
  useEffect(() => {
    if (!worker) return undefined;
    let isCurrent = true;
    const show = (answer?: Answer): void => {
      if (isCurrent) setLast({ from: worker, answer });
    };
    const timer = setTimeout(() => void question(worker).then(show, () => show()), REST_MILLISECONDS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [worker, question]);
  return last?.from === worker ? last?.answer : undefined;
}
