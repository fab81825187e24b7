// An online method on a stream that never ends: a plant that can be disturbed, or the visitor's pointer.
import { memo, useRef, useState, type ReactNode } from 'react';
import { methodById } from '../../methods/registry';
import type { RunCell } from '../../notebook/document';
import { Field } from '../controls/Field';
import { Segments } from '../controls/Segments';
import { Slider } from '../controls/Slider';
import { OneStepScores } from '../dynamics/OneStepScores';
import { ErrorLine } from '../views/messages';
import { PictureView } from '../views/PictureView';
import type { Disturbance, LiveFrame, Point } from './frame';
import { LivePlane } from './LivePlane';
import { useLive } from './use-live';

const SPEEDS = [5, 15, 30, 60, 120, 240];
const DISTURBANCES: Record<Disturbance, string> = { reverse: 'Reverse', kick: 'Kick', outliers: 'Outliers' };
const SAMPLES_PER_REDRAW = 20;

/** Charts are dearer than the plane, so they are drawn less often. */
const Pictures = memo(
  ({ frame }: { frame: LiveFrame }) =>
    frame.pictures.map((picture) => <PictureView key={picture.title} picture={picture} />),
  (...both) => new Set(both.map(({ frame }) => Math.floor(frame.count / SAMPLES_PER_REDRAW))).size === 1,
);

export default function LiveStream({ cell: given, plant }: { cell: RunCell; plant: string }): ReactNode {
  // The parent gives a new key with each change of the cell.
  const [cell] = useState(given);
  const [source, setSource] = useState<'plant' | 'pointer'>(plant === 'loops' ? 'pointer' : 'plant');
  const [isPlaying, setIsPlaying] = useState(false);
  const [learns, setLearns] = useState(true);
  const [speed, setSpeed] = useState(3);
  const [epoch, setEpoch] = useState(0);
  const pointer = useRef<Point>(undefined);
  const isDrawn = source === 'pointer';
  const controls = {
    isPlaying,
    learns,
    samplesPerSecond: SPEEDS[speed],
    pointer: isDrawn ? pointer : undefined,
  };
  const { frame, error, disturb } = useLive(cell, plant, epoch, controls);
  const choose = (next: typeof source): void => {
    setSource(next);
    setEpoch(epoch + 1);
  };

  return (
    <section className="live" aria-label="Live stream" data-samples={frame?.count ?? 0}>
      <div className="overview">
        <div>
          <div className="toolbar">
            {plant !== 'car' && (
              <Segments
                legend="Source"
                options={{ pointer: 'Your pointer', plant: 'Simulation' }}
                value={source}
                onChange={choose}
              />
            )}
            <div className="buttons">
              {!isDrawn && (
                <button className="primary" onClick={() => setIsPlaying(!isPlaying)}>
                  {isPlaying ? 'Pause' : 'Play'}
                </button>
              )}
              {!isDrawn &&
                (Object.keys(DISTURBANCES) as Disturbance[]).map((kind) => (
                  <button key={kind} onClick={() => disturb(kind)}>
                    {DISTURBANCES[kind]}
                  </button>
                ))}
              <button onClick={() => setEpoch(epoch + 1)}>Forget</button>
            </div>
          </div>
          <LivePlane
            frame={frame}
            invitation={isDrawn ? 'Draw loops here, at a steady pace.' : 'Press Play.'}
            onPoint={isDrawn ? (point) => (pointer.current = point) : undefined}
          />
          <small>
            Dots are readings, the teal line is the filter, and red lines are forecasts.
            {frame?.field.length ? ' Arrows are the learned motion, fainter where it is in doubt.' : ''}
            {frame?.exact.length ? ' The yellow line is a Kalman filter that knows the equations.' : ''}
          </small>
        </div>
        <div className="results">
          <h3>Live</h3>
          {!isDrawn && (
            <Slider
              label="Speed"
              value={speed}
              last={SPEEDS.length - 1}
              shown={`${SPEEDS[speed]} a second`}
              onChange={setSpeed}
            />
          )}
          <Field
            schema={{
              type: 'boolean',
              title: 'Keep learning',
              description: 'Without it, the model only filters.',
            }}
            value={learns}
            onChange={(value) => setLearns(value === true)}
          />
          {frame && (
            <OneStepScores
              title={methodById(cell.method).title}
              metrics={frame.rmse}
              over={`the last 100 of ${frame.count} samples, each taken in ${frame.millisecondsPerSample.toFixed(1)} ms`}
            />
          )}
          {frame?.warning && <small>{frame.warning}</small>}
          {error && <ErrorLine>{error}</ErrorLine>}
        </div>
      </div>
      {frame && (
        <div className="diagnostics wide">
          <Pictures frame={frame} />
        </div>
      )}
    </section>
  );
}
