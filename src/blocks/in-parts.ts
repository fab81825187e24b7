/** Takes `times` steps, and yields after every `most` of them but the last, so that a long run can be stopped. */
export async function* runInParts(
  program: { run: (times: number) => Promise<void> },
  times: number,
  most: number,
): AsyncGenerator<void, void, void> {
  for (let left = times; left > 0; left -= most) {
    await program.run(Math.min(most, left));
    if (left > most) yield;
  }
}
