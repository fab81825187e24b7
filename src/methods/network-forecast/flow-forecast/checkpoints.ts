// Which of the parameters that training passes through to keep.

/** The validation steps are one short stretch, on which a half-trained network often wins by a little, by luck. */
const CLEARLY_WORSE = 1.1;

/** Takes each checkpoint in turn, and gives the latest whose error was not clearly worse than the least. NaN is never worse. */
export function checkpointKeeper<T>(): (checkpoint: T, error: number) => T {
  let [least, kept]: [number, T?] = [Infinity];
  return (checkpoint, error) => {
    if (error < least) least = error;
    if (kept === undefined || !(error > CLEARLY_WORSE * least)) kept = checkpoint;
    return kept;
  };
}
