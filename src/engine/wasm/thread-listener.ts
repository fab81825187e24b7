// What the other threads run. Node starts them from the text of `threadListener`, so it may use nothing outside itself.

/** Words that all the threads share. */
export interface Board {
  /** The number of the step that is on offer times 256, plus how many of its parts nobody has taken. */
  ticket: Int32Array;
  /** That step's plan, its function, its units, and the units in each part. */
  offer: Int32Array;
  /** How many parts are unfinished. */
  pending: Int32Array;
  /** How many letters have been sent. A thread that is behind returns to its event loop for them. */
  letters: Int32Array;
  sleepers: Int32Array;
  /** 1 once a part has trapped. */
  fault: Int32Array;
}

export interface Modules {
  plan: WebAssembly.Module;
  kernels: readonly (readonly [module: WebAssembly.Module, name: string])[];
}

export type Letter =
  | { kind: 'start'; board: Board; memory: WebAssembly.Memory }
  | { kind: 'load'; id: number; modules: Modules }
  | { kind: 'drop'; id: number };

export type Part = (from: number, to: number) => void;

export function threadListener(): (letter: Letter) => void {
  /** About a millisecond: the next step usually comes sooner, and waking a thread costs more than a short step saves. */
  const turnsAwake = 100_000;
  const plans = new Map<number, WebAssembly.Exports>();
  let board: Board;
  let env: WebAssembly.ModuleImports;
  let lettersRead = 0;

  const instantiate = ({ plan, kernels }: Modules): WebAssembly.Exports => {
    const twins = kernels.map(([module, name]) => new WebAssembly.Instance(module, { env }).exports[name]);
    // The first import hands out parts, which only the plan's own thread does.
    const calls = Object.fromEntries([(): void => {}, ...twins].entries());
    return new WebAssembly.Instance(plan, { env, calls }).exports;
  };

  const tookPart = (ticket: number): boolean => {
    if ((ticket & 255) === 0) return false;
    const { offer } = board;
    const [plan, step, units, length] = [plans.get(offer[0]), offer[1], offer[2], offer[3]];
    // The offer that was just read still stands if the ticket has not changed.
    if (!plan || Atomics.compareExchange(board.ticket, 0, ticket, ticket - 1) !== ticket) return true;
    const from = ((ticket & 255) - 1) * length;
    try {
      (plan[step] as Part)(from, Math.min(from + length, units));
    } catch {
      Atomics.store(board.fault, 0, 1);
    }
    if (Atomics.sub(board.pending, 0, 1) === 1) Atomics.notify(board.pending, 0);
    return true;
  };

  const work = (): void => {
    for (let idle = 0; ; idle++) {
      const ticket = Atomics.load(board.ticket, 0);
      if (Atomics.load(board.letters, 0) !== lettersRead) return;
      if (tookPart(ticket)) idle = 0;
      if (idle < turnsAwake) continue;
      Atomics.add(board.sleepers, 0, 1);
      Atomics.wait(board.ticket, 0, ticket);
      Atomics.sub(board.sleepers, 0, 1);
      idle = 0;
    }
  };

  return (letter) => {
    lettersRead++;
    if (letter.kind === 'start') [board, env] = [letter.board, { memory: letter.memory }];
    else if (letter.kind === 'load') plans.set(letter.id, instantiate(letter.modules));
    else plans.delete(letter.id);
    work();
  };
}
