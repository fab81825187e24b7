// Numbers the distinct cells of a text by their bytes, so that only one string is made for each.

/** Whole numbers up to this long index an array directly. */
const MOST_DIRECT_DIGITS = 7;
const ZERO = 48;

export class Interner {
  /** For each code, a cell that has its text. */
  readonly examples: number[] = [];
  private readonly bytes: Uint8Array;
  private readonly bounds: Uint32Array;
  /** Codes are stored plus 1, so that 0 is a free place. */
  private direct = new Uint32Array(1024);
  /** Open addressing. A slot holds a hash, a code, and the bounds of the text. */
  private slots = new Int32Array(4 * 1024);
  private hashed = 0;

  constructor(bytes: Uint8Array, bounds: Uint32Array) {
    this.bytes = bytes;
    this.bounds = bounds;
  }

  codeOf(cell: number): number {
    const { bytes } = this;
    const start = this.bounds[2 * cell];
    const end = this.bounds[2 * cell + 1];
    if (end === start || end - start > MOST_DIRECT_DIGITS || (bytes[start] === ZERO && end - start > 1))
      return this.hashedCode(cell, start, end);
    let value = 0;
    for (let at = start; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return this.hashedCode(cell, start, end);
      value = 10 * value + digit;
    }
    if (value >= this.direct.length) {
      const before = this.direct;
      this.direct = new Uint32Array(2 * value);
      this.direct.set(before);
    }
    return (this.direct[value] ||= this.examples.push(cell)) - 1;
  }

  private hashedCode(cell: number, start: number, end: number): number {
    const { bytes, slots } = this;
    // FNV-1a, with its high bits folded into the low ones that choose the slot.
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash ^= hash >>> 15;
    const mask = slots.length - 1;
    let slot = (hash << 2) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 4) & mask) {
      const other = slots[slot + 2];
      if (slots[slot] !== hash || slots[slot + 3] - other !== end - start) continue;
      let same = 0;
      while (start + same < end && bytes[start + same] === bytes[other + same]) same++;
      if (start + same === end) return slots[slot + 1] - 1;
    }
    slots[slot] = hash;
    slots[slot + 1] = this.examples.push(cell);
    slots[slot + 2] = start;
    slots[slot + 3] = end;
    if (8 * ++this.hashed > slots.length) this.grow();
    return this.examples.length - 1;
  }

  private grow(): void {
    const before = this.slots;
    const slots = (this.slots = new Int32Array(2 * before.length));
    const mask = slots.length - 1;
    for (let from = 0; from < before.length; from += 4) {
      if (before[from + 1] === 0) continue;
      let slot = (before[from] << 2) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 4) & mask;
      for (let word = 0; word < 4; word++) slots[slot + word] = before[from + word];
    }
  }
}
