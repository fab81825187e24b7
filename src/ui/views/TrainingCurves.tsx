import type { ReactNode } from 'react';
import { inWords } from '../format';
import type { RunState } from '../worker/run-state';
import { PictureView } from './PictureView';

/** Each of a method's live values, over the steps of training. */
export function TrainingCurves({ trace }: { trace: RunState['trace'] }): ReactNode {
  const names = [...new Set(trace.flatMap(({ values }) => Object.keys(values)))];
  if (trace.length < 2 || names.length === 0) return undefined;
  const x = trace.map(({ step }) => step);
  // A picture opens on its last frame, and the first value is the main one.
  const frames = names.toReversed().map((name) => ({
    label: inWords(name),
    layers: [{ label: inWords(name), x, y: trace.map(({ values }) => values[name] ?? NaN) }],
  }));
  return (
    <PictureView picture={{ title: 'Training', xLabel: 'step', yLabel: '', slider: 'Quantity', frames }} />
  );
}
