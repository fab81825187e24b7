export type Precision = 'float32' | 'float64';

type Unary<V> = (x: V) => V;
type Binary<V> = (a: V | number, b: V | number) => V;

/**
 * The arithmetic that a back end can write code for; `V` names a value in that code.
 * An elementwise op is one formula over this interface, and so is both its WGSL and its SIMD.
 */
export interface Lanes<V> {
  readonly precision: Precision;
  add: Binary<V>;
  sub: Binary<V>;
  mul: Binary<V>;
  div: Binary<V>;
  min: Binary<V>;
  max: Binary<V>;
  neg: Unary<V>;
  abs: Unary<V>;
  sqrt: Unary<V>;
  floor: Unary<V>;
  exp: Unary<V>;
  log: Unary<V>;
  /** A comparison gives a condition, which only `select` may read. */
  less: Binary<V>;
  equal: Binary<V>;
  select: (condition: V, whenTrue: V | number, whenFalse: V | number) => V;
}
