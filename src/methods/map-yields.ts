/** The same work, with each of its reports changed. Ending it early ends the work too. */
export async function* mapYields<From, To, Result>(
  work: AsyncIterator<From, Result, void>,
  change: (report: From) => To,
): AsyncGenerator<To, Result, void> {
  try {
    for (;;) {
      const next = await work.next();
      if (next.done) return next.value;
      yield change(next.value);
    }
  } finally {
    await work.return?.();
  }
}

export async function resultOf<Result>(work: AsyncIterator<unknown, Result, void>): Promise<Result> {
  for (;;) {
    const next = await work.next();
    if (next.done) return next.value;
  }
}
