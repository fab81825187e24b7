import { median } from 'd3';

export const ROUNDS = 7;

/** The median over several rounds, after two that let the engine optimise the code. */
export async function millisecondsPerStep(
  program: { run: (times: number) => Promise<void> },
  steps: number,
): Promise<number> {
  const times: number[] = [];
  for (let round = -2; round < ROUNDS; round++) {
    const started = performance.now();
    await program.run(steps);
    if (round >= 0) times.push((performance.now() - started) / steps);
  }
  return median(times) ?? NaN;
}

export function largestRelativeDifference(ours: readonly number[], theirs: readonly number[]): number {
  return Math.max(...ours.map((value, i) => Math.abs(value / theirs[i] - 1)));
}
