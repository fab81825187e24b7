import { useState } from 'react';

const MOST_UNDO_STEPS = 100;

interface History<T> {
  value: T;
  /** Changes in a row with the same `burst`, such as typing in one box, are undone together. */
  change: (next: T, burst?: string) => void;
  undo?: () => void;
}

export function useHistory<T>(initial: T): History<T> {
  const [{ value, past }, setState] = useState<{ value: T; past: T[]; burst?: string }>({
    value: initial,
    past: [],
  });
  const change: History<T>['change'] = (next, burst) =>
    setState((before) => ({
      value: next,
      burst,
      past:
        burst && burst === before.burst
          ? before.past
          : [...before.past.slice(1 - MOST_UNDO_STEPS), before.value],
    }));
  const undo = (): void => setState({ value: past[past.length - 1], past: past.slice(0, -1) });
  return { value, change, undo: past.length > 0 ? undo : undefined };
}
