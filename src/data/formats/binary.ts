import { InputError } from '../errors';

type Getter = (view: DataView, at: number, isLittle: boolean) => number | bigint;

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const size =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : (fraction + (exponent ? 1024 : 0)) * 2 ** ((exponent || 1) - 25);
  return bits >> 15 ? -size : size;
}

/** By NumPy's names: the kind, then the size in bytes. */
const GETTERS = {
  f8: (view, at, isLittle) => view.getFloat64(at, isLittle),
  f4: (view, at, isLittle) => view.getFloat32(at, isLittle),
  f2: (view, at, isLittle) => halfFloat(view.getUint16(at, isLittle)),
  i8: (view, at, isLittle) => view.getBigInt64(at, isLittle),
  i4: (view, at, isLittle) => view.getInt32(at, isLittle),
  i2: (view, at, isLittle) => view.getInt16(at, isLittle),
  i1: (view, at) => view.getInt8(at),
  u8: (view, at, isLittle) => view.getBigUint64(at, isLittle),
  u4: (view, at, isLittle) => view.getUint32(at, isLittle),
  u2: (view, at, isLittle) => view.getUint16(at, isLittle),
  u1: (view, at) => view.getUint8(at),
  b1: (view, at) => view.getUint8(at),
} satisfies Record<string, Getter>;

export type NumberType = keyof typeof GETTERS;

export function isNumberType(type: string): type is NumberType {
  return Object.hasOwn(GETTERS, type);
}

export function sizeOf(type: NumberType): number {
  return Number(type[1]);
}

/** Reads the number at a byte offset. A whole number that float64 would round, such as a long id, stays a bigint. */
export function numberReader(
  bytes: Uint8Array,
  type: NumberType,
  isLittle: boolean,
): (at: number) => number | bigint {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const get: Getter = GETTERS[type];
  return (at) => {
    const value = get(view, at, isLittle);
    return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  };
}

/** Takes bytes in turn, and refuses to run past the end. */
export class ByteCursor {
  at = 0;
  readonly place: string;
  private readonly bytes: Uint8Array;

  constructor(place: string, bytes: Uint8Array) {
    this.place = place;
    this.bytes = bytes;
  }

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  take(count: number): Uint8Array {
    if (!(count >= 0 && this.at + count <= this.bytes.length))
      throw new InputError(
        `${this.place}, byte ${this.at}: the file is cut short; ${count} more bytes should follow, and ${Math.max(0, this.bytes.length - this.at)} do`,
      );
    return this.bytes.subarray(this.at, (this.at += count));
  }

  number(type: NumberType, isLittle: boolean): number {
    return Number(numberReader(this.take(sizeOf(type)), type, isLittle)(0));
  }

  damaged(cause: string): InputError {
    return new InputError(`${this.place}, byte ${this.at}: the file is damaged; ${cause}`);
  }
}

export function joined(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(pieces.reduce((total, piece) => total + piece.length, 0));
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}
