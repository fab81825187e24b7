const MILLISECONDS_BETWEEN = 50;

/** Training awaits only promises, which keeps timers, clicks and messages waiting. What this gives lets them in now and then. */
export function takingBreaths(): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last < MILLISECONDS_BETWEEN) return;
    await new Promise((resolve) => setTimeout(resolve));
    last = performance.now();
  };
}
