// Which of the parameters that training passes through to keep.

/** The validation steps are one short stretch, on which a half-trained network often wins by a little, by luck. */
const CLEARLY_WORSE = 1.1;

export type Keeping<T> = { least: number; kept?: T };

/** Takes each checkpoint in turn, and gives the latest whose error was not clearly worse than the least. NaN is never worse. */
export function checkpointKeeper<T>(
  state: Keeping<T> = { least: Infinity },
): (checkpoint: T, error: number) => T {
  return (checkpoint, error) => {
    if (error < state.least) state.least = error;
    if (state.kept === undefined || !(error > CLEARLY_WORSE * state.least)) state.kept = checkpoint;
    return state.kept;
  };
}
