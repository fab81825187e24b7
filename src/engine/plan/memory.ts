import type { Region, Slot, Step } from './plan';

const ALIGNMENT = 16;

interface Span {
  start: number;
  end: number;
}

function regionsOf(step: Exclude<Step, { kind: 'loop' }>): Region[] {
  if (step.kind === 'launch') return Object.values(step.launch.args).filter((arg) => typeof arg !== 'number');
  const { instructions, stores } = step.fusion;
  return [...instructions.filter((instruction) => instruction.kind === 'load'), ...stores].map(
    ({ region }) => region,
  );
}

/** The first and last step at which each slot holds something. */
function lifetimes(steps: readonly Step[]): Map<Slot, Span> {
  const lives = new Map<Slot, Span>();
  const loops: Span[] = [];
  let now = 0;
  const visit = (step: Step): void => {
    if (step.kind === 'loop') {
      const start = now;
      step.body.forEach(visit);
      loops.push({ start, end: now - 1 });
      return;
    }
    for (const { slot } of regionsOf(step))
      lives.set(slot, { start: lives.get(slot)?.start ?? now, end: now });
    now++;
  };
  steps.forEach(visit);

  // What is alive across a loop's edge must survive every turn of it.
  for (const loop of loops) {
    for (const life of lives.values()) {
      const overlaps = life.start <= loop.end && life.end >= loop.start;
      if (!overlaps || (life.start >= loop.start && life.end <= loop.end)) continue;
      life.start = Math.min(life.start, loop.start);
      life.end = Math.max(life.end, loop.end);
    }
  }
  return lives;
}

function bytesOf(slot: Slot): number {
  return Math.ceil((slot.size * slot.bytesPerElement) / ALIGNMENT) * ALIGNMENT;
}

/** Gives every slot an address: persistent ones first, then each other in the first gap that is free. */
export function layOut(
  steps: readonly Step[],
  persistent: readonly Slot[],
): { bytes: number; addresses: Map<Slot, number> } {
  const addresses = new Map<Slot, number>();
  let base = 0;
  for (const slot of persistent) {
    addresses.set(slot, base);
    base += bytesOf(slot);
  }

  let bytes = base;
  let occupied: { from: number; to: number; until: number }[] = [];
  const transient = [...lifetimes(steps)].filter(([slot]) => !slot.persistent);
  for (const [slot, life] of transient.toSorted(([, a], [, b]) => a.start - b.start)) {
    occupied = occupied.filter((block) => block.until >= life.start).toSorted((a, b) => a.from - b.from);
    let from = base;
    for (const block of occupied) {
      if (block.from - from >= bytesOf(slot)) break;
      from = Math.max(from, block.to);
    }
    addresses.set(slot, from);
    occupied.push({ from, to: from + bytesOf(slot), until: life.end });
    bytes = Math.max(bytes, from + bytesOf(slot));
  }
  return { bytes, addresses };
}
