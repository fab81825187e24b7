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

/** A function under construction. Its parameters are i32 and it returns nothing. */
export class FunctionBuilder {
  readonly parameterCount: number;
  private readonly locals: number[] = [];
  private readonly code: Code = [];

  constructor(parameterCount = 0) {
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

  /** A loop over 0, stride, … below `end`, for as long as `goesOn` gives 1. It always runs once. */
  countTo(end: Code, stride: number, body: (counter: number) => void, goesOn?: Code): void {
    const counter = this.define(I32, i32.constant(0));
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

/**
 * A module that imports `env.memory` and the functions `kernels.0`, `kernels.1`, … with the given
 * parameter counts, and exports its last function as `run`.
 */
export function encodeModule(
  importArities: readonly number[],
  functions: readonly FunctionBuilder[],
): Uint8Array<ArrayBuffer> {
  const arities = [...importArities, ...functions.map((builder) => builder.parameterCount)];
  const section = (id: number, items: Code[]): Code => [id].concat(sized(list(items)));
  const types = arities.map((arity) => [0x60, ...sized(Array.from({ length: arity }, () => I32)), 0]);
  const kernels = importArities.map((_, i) => [...text('kernels'), ...text(String(i)), 0, ...unsigned(i)]);
  return Uint8Array.from(
    [
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, types),
      section(2, [[...text('env'), ...text('memory'), 2, 0, 0], ...kernels]),
      section(
        3,
        functions.map((_, i) => unsigned(importArities.length + i)),
      ),
      section(7, [[...text('run'), 0, ...unsigned(arities.length - 1)]]),
      section(
        10,
        functions.map((builder) => builder.encode()),
      ),
    ].flat(),
  );
}
