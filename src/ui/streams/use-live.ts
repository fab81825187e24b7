import { wrap, type Remote } from 'comlink';
import { useEffect, useRef, useState, type RefObject } from 'react';
import type { RunCell } from '../../notebook/document';
import type { StreamWorker } from './stream.worker';
import type { Disturbance, LiveFrame, Point } from './frame';

const MILLISECONDS_PER_FRAME = 33;
/** A tab that was hidden does not catch up. */
const LONGEST_GAP = 200;

export interface LiveControls {
  isPlaying: boolean;
  samplesPerSecond: number;
  learns: boolean;
  /** Where the pointer is, if it is the source. Nothing is sampled while it is away. */
  pointer?: RefObject<Point | undefined>;
}

interface Live {
  frame?: LiveFrame;
  error?: string;
  disturb: (kind: Disturbance) => void;
}

/** A stream in a worker of its own. A new `epoch` starts it afresh. */
export function useLive(cell: RunCell, plant: string, epoch: number, controls: LiveControls): Live {
  const [shown, setShown] = useState<Omit<Live, 'disturb'>>({});
  const latest = useRef(controls);
  const remote = useRef<Remote<StreamWorker>>(undefined);
  useEffect(() => void (latest.current = controls));

  useEffect(() => {
    const thread = new Worker(new URL('./stream.worker.ts', import.meta.url), { type: 'module' });
    const worker = (remote.current = wrap<StreamWorker>(thread));
    const fail = ({ message }: { message?: string }): void =>
      setShown({ error: message ?? 'The background worker stopped.' });
    thread.addEventListener('error', fail);
    let [owed, then, isBusy] = [0, performance.now(), true];
    let points: Point[] = [];
    worker.open(cell, plant).then(() => (isBusy = false), fail);

    const timer = setInterval(() => {
      const { isPlaying, samplesPerSecond, learns, pointer } = latest.current;
      const now = performance.now();
      owed = isPlaying
        ? Math.min(
            owed + ((now - then) * samplesPerSecond) / 1000,
            1 + (LONGEST_GAP * samplesPerSecond) / 1000,
          )
        : 0;
      then = now;
      if (pointer?.current) points.push(pointer.current);
      const samples = pointer ? points : Math.floor(owed);
      if (isBusy || (pointer ? points.length : samples) === 0) return;
      [owed, points, isBusy] = [owed % 1, [], true];
      worker.advance(samples, learns).then((frame) => {
        setShown({ frame });
        isBusy = false;
      }, fail);
    }, MILLISECONDS_PER_FRAME);
    return () => {
      clearInterval(timer);
      thread.terminate();
      setShown({});
    };
  }, [cell, plant, epoch]);
  return { ...shown, disturb: (kind) => void remote.current?.disturb(kind) };
}
