// The part of the WebAssembly binary format that compiled plans use.

export type Code = number[];

export const I32 = 0x7f;
export const V128 = 0x7b;

export function unsigned(value: number): Code {
  const rest = Math.floor(value / 128);
  return rest === 0 ? [value] : [(value % 128) | 0x80, ...unsigned(rest)];
}

function signed(value: number): Code {
  const [low, rest] = [value & 0x7f, value >> 7];
  const isLast = rest === (low & 0x40 ? -1 : 0);
  return isLast ? [low] : [low | 0x80, ...signed(rest)];
}

export const i32 = {
  constant: (value: number): Code => [0x41, ...signed(value | 0)],
  add: [0x6a],
  sub: [0x6b],
  mul: [0x6c],
  and: [0x71],
  lessThan: [0x49],
  isZeroAt: (address: number): Code => [0x41, 0, 0x28, 0, ...unsigned(address), 0x45],
};
export const select: Code = [0x1b];
export const get = (local: number): Code => [0x20, ...unsigned(local)];
export const set = (local: number): Code => [0x21, ...unsigned(local)];
export const call = (index: number): Code => [0x10, ...unsigned(index)];
export const simd = (opcode: number): Code => [0xfd, ...unsigned(opcode)];

export type Range = readonly [start: Code, end: Code];

export const below = (end: number): Range => [i32.constant(0), i32.constant(end)];

/** A function under construction. Its parameters are i32 and it returns nothing. */
export class FunctionBuilder {
  /** What a profiler calls it. */
  readonly name: string;
  readonly parameterCount: number;
  private readonly locals: number[] = [];
  private readonly code: Code = [];

  constructor(name: string, parameterCount = 0) {
    this.name = name;
    this.parameterCount = parameterCount;
  }

  emit(...pieces: Code[]): void {
    for (const piece of pieces) this.code.push(...piece);
  }

  /** Stores the value that `pieces` leave on the stack in a new local. */
  define(type: number, ...pieces: Code[]): number {
    const local = this.parameterCount + this.locals.push(type) - 1;
    this.emit(...pieces, set(local));
    return local;
  }

  /** Runs from `start` in strides to below `end`, for as long as `goesOn` gives 1. It always runs once. */
  loop([start, end]: Range, stride: number, body: (counter: number) => void, goesOn?: Code): void {
    const counter = this.define(I32, start);
    this.emit([0x03, 0x40]);
    body(counter);
    this.emit(get(counter), i32.constant(stride), i32.add, set(counter));
    this.emit(get(counter), end, i32.lessThan, goesOn ? [...goesOn, ...i32.and] : [], [0x0d, 0, 0x0b]);
  }

  encode(): Code {
    return sized([...list(this.locals.map((type) => [1, type])), ...this.code, 0x0b]);
  }
}

function sized(bytes: Code): Code {
  return unsigned(bytes.length).concat(bytes);
}

function list(items: readonly Code[]): Code {
  return unsigned(items.length).concat(items.flat());
}

function text(value: string): Code {
  return sized([...new TextEncoder().encode(value)]);
}

function section(id: number, items: readonly Code[]): Code {
  return [id].concat(sized(list(items)));
}

/** Tells profilers what to call the functions with these indices, which must rise. */
export function nameSection(names: readonly (readonly [index: number, name: string])[]): Code {
  const entries = names.map(([index, name]) => [...unsigned(index), ...text(name)]);
  return [0].concat(sized(text('name').concat(section(1, entries))));
}

export const MOST_PAGES = 65535;

function memoryImport(isShared: boolean): Code {
  return [...text('env'), ...text('memory'), 2, ...(isShared ? [3, 0, ...unsigned(MOST_PAGES)] : [0, 0])];
}

/** A module whose only import is its memory, changed to import one that threads share. A character stands for a byte. */
export function withSharedMemory(binary: string): string {
  const [own, shared] = [false, true].map((isShared) =>
    String.fromCharCode(...section(2, [memoryImport(isShared)])),
  );
  return binary.replace(own, () => shared);
}

/**
 * A module that imports `env.memory` and the functions `calls.0`, `calls.1`, … with the given parameter counts.
 * It exports the functions that have parameters, each under its index.
 */
export function encodeModule(
  importArities: readonly number[],
  functions: readonly FunctionBuilder[],
  isShared: boolean,
): Uint8Array<ArrayBuffer> {
  const arities = [...importArities, ...functions.map((builder) => builder.parameterCount)];
  const types = arities.map((arity) => [0x60, ...sized(Array.from({ length: arity }, () => I32)), 0]);
  const calls = importArities.map((_, i) => [...text('calls'), ...text(String(i)), 0, ...unsigned(i)]);
  const indices = functions.map((_, i) => importArities.length + i);
  const exported = indices.filter((index) => arities[index] > 0);
  return Uint8Array.from(
    [
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, types),
      section(2, [memoryImport(isShared), ...calls]),
      section(3, indices.map(unsigned)),
      section(
        7,
        exported.map((index) => [...text(String(index)), 0, ...unsigned(index)]),
      ),
      section(
        10,
        functions.map((builder) => builder.encode()),
      ),
      nameSection(functions.map(({ name }, i) => [indices[i], name])),
    ].flat(),
  );
}
