import type { ReactNode } from 'react';
import { showDuration } from '../format';
import { ErrorLine } from '../views/messages';
import type { RunState } from '../worker/run-state';
import type { RunHandle } from '../worker/use-run';

function sentenceFor({ status, progress }: RunState, whenDone: string): string {
  const position =
    progress && progress.step > 0
      ? `step ${progress.step.toLocaleString('en-US')} of ${progress.steps.toLocaleString('en-US')}`
      : '';
  const timeLeft =
    progress?.secondsLeft === undefined ? '' : `, about ${showDuration(progress.secondsLeft)} left`;
  const sentences = {
    idle: 'Not run yet.',
    loading: progress
      ? `${progress.phase}: ${Math.floor((100 * progress.step) / progress.steps)}%`
      : 'Reading the data…',
    training: position
      ? `${progress?.phase}: ${position}${timeLeft}`
      : `${progress?.phase ?? 'Getting ready'}…`,
    paused: position ? `Paused at ${position}.` : 'Paused.',
    solving: 'Finishing the estimates and scoring the baselines…',
    done: whenDone,
    cancelled: 'Cancelled. What is shown is the last draft.',
    failed: 'The run stopped.',
  };
  return sentences[status];
}

function BackendBadge({ state: { backend, dispatches } }: { state: RunState }): ReactNode {
  if (!backend) return undefined;
  return (
    <span className="badge" data-testid="backend" data-dispatches={dispatches}>
      <strong>{backend.name === 'webgpu' ? 'WebGPU' : 'WebAssembly'}</strong>{' '}
      {backend.reason ? `on the CPU: ${backend.reason}` : `on ${backend.device}`}
    </span>
  );
}

export function RunStatus({
  run: { state, worker, launch, isStale, isInterrupted, cancel, restart },
  whenDone,
}: {
  run: RunHandle;
  whenDone: string;
}): ReactNode {
  const { status, progress } = state;
  const isOver = status === 'done' || !worker || isStale;
  const sentence = sentenceFor(
    state,
    worker ? whenDone : 'This is the saved result. Run again to explore it.',
  );
  const isTraining = status === 'training' || status === 'paused';
  return (
    <div className="run-status" data-testid="run" data-status={status} data-stale={isStale}>
      <div className="row">
        <p role="status" aria-busy={status === 'training'}>
          {isStale ? 'Stale: this cell or its data has changed since it ran.' : sentence}
          {isInterrupted && ' An unfinished run left a checkpoint, and the next goes on from there.'}
        </p>
        <BackendBadge state={state} />
        <div className="buttons">
          {status === 'paused' && <button onClick={() => void worker?.step()}>Step</button>}
          {isTraining && launch?.cell.type === 'run' && (
            <button onClick={() => void (status === 'paused' ? worker?.resume() : worker?.pause())}>
              {status === 'paused' ? 'Resume' : 'Pause'}
            </button>
          )}
          <button
            className={isStale || status === 'idle' ? 'primary' : undefined}
            onClick={isOver ? restart : cancel}
          >
            {!isOver ? 'Cancel' : isStale || status === 'idle' ? 'Run' : 'Run again'}
          </button>
        </div>
      </div>
      <progress
        aria-label="Training"
        max={progress?.steps ?? 1}
        value={isTraining || status === 'loading' ? (progress?.step ?? 0) : 0}
      />
      {state.error && <ErrorLine>{state.error}</ErrorLine>}
    </div>
  );
}
