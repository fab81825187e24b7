import type { Lanes, Precision } from '../lanes';
import { expm1NearZero, log1pNearZero } from '../special';
import { get, i32, simd, V128, type Code, type FunctionBuilder } from './encoding';

/** A v128 local. */
export interface Vector {
  local: number;
}

type Value = Vector | number;

/** Opcodes as [f32x4, f64x2]. */
const OPCODES = {
  add: [0xe4, 0xf0],
  sub: [0xe5, 0xf1],
  mul: [0xe6, 0xf2],
  div: [0xe7, 0xf3],
  min: [0xea, 0xf6],
  max: [0xeb, 0xf7],
  abs: [0xe0, 0xec],
  neg: [0xe1, 0xed],
  sqrt: [0xe3, 0xef],
  floor: [0x68, 0x75],
  less: [0x43, 0x49],
  equal: [0x41, 0x47],
  shiftLeft: [0xab, 0xcb],
  shiftRight: [0xad, 0xcd],
  andNot: [0x4f, 0x4f],
  or: [0x50, 0x50],
  select: [0x52, 0x52],
};

// ln 2 in two parts; the first is short, so its product with an exponent is exact.
const LN2_HIGH = 0.693359375;
const LN2_LOW = -2.1219444005469057e-4;

/** Writes SIMD code into a function. */
export function simdLanes(
  code: FunctionBuilder,
  precision: Precision,
): Lanes<Vector> & { constant: (value: number) => Vector } {
  const isWide = precision === 'float64';
  const [mantissaBits, bias] = isWide ? [52, 1023] : [23, 127];
  // Added to this, a small whole number lands in the low bits of the mantissa.
  const shifter = 2 ** mantissaBits;

  const push = (value: Value): Code => {
    if (typeof value !== 'number') return get(value.local);
    const lanes = isWide ? new Float64Array(2) : new Float32Array(4);
    return [...simd(0x0c), ...new Uint8Array(lanes.fill(value).buffer)];
  };
  const define = (...pieces: Code[]): Vector => ({ local: code.define(V128, ...pieces) });
  const opcode = (name: keyof typeof OPCODES): Code => simd(OPCODES[name][Number(isWide)]);
  const op =
    (name: keyof typeof OPCODES) =>
    (...operands: Value[]): Vector =>
      define(...operands.map(push), opcode(name));
  const shift = (x: Vector, name: 'shiftLeft' | 'shiftRight'): Vector =>
    define(push(x), i32.constant(mantissaBits), opcode(name));

  /** eˣ = 2ᵏ eʳ, with 2ᵏ made by writing k into the exponent. */
  const exp = (x: Vector): Vector => {
    const bounded = m.min(m.max(x, -bias * Math.LN2), (bias + 1) * Math.LN2);
    const k = m.floor(m.add(m.mul(bounded, Math.LOG2E), 0.5));
    const rest = m.sub(m.sub(bounded, m.mul(k, LN2_HIGH)), m.mul(k, LN2_LOW));
    return m.mul(m.add(expm1NearZero(m, rest), 1), shift(m.add(k, shifter + bias), 'shiftLeft'));
  };

  /** log x = k ln 2 + log f, with x = 2ᵏ f and √½ < f ≤ √2. */
  const log = (x: Vector): Vector => {
    const exponent = m.sub(op('or')(shift(x, 'shiftRight'), shifter), shifter + bias);
    const mantissa = op('or')(op('andNot')(x, -Infinity), 1);
    const isLarge = m.less(Math.SQRT2, mantissa);
    const k = m.select(isLarge, m.add(exponent, 1), exponent);
    const f = m.select(isLarge, m.mul(mantissa, 0.5), mantissa);
    const finite = m.add(m.mul(k, Math.LN2), log1pNearZero(m, m.sub(f, 1)));
    return m.select(
      m.less(0, x),
      m.select(m.less(x, Infinity), finite, x),
      m.select(m.equal(x, 0), -Infinity, NaN),
    );
  };

  const m: Lanes<Vector> = {
    precision,
    add: op('add'),
    sub: op('sub'),
    mul: op('mul'),
    div: op('div'),
    min: op('min'),
    max: op('max'),
    abs: op('abs'),
    neg: op('neg'),
    sqrt: op('sqrt'),
    floor: op('floor'),
    less: op('less'),
    equal: op('equal'),
    select: (condition, whenTrue, whenFalse) => op('select')(whenTrue, whenFalse, condition),
    exp,
    log,
  };
  return { ...m, constant: (value) => define(push(value)) };
}
