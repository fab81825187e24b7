// The energy of a shape, and its gradient. Each term adds to the gradient and returns its energy.
import type { Bend, Stretch, Terms, Twist, Volume } from './terms';

type Vector = { x: number; y: number; z: number };

/** Inside this share of R₀², a contact's energy goes on as a straight line, so that overlapping atoms part gently. */
const SOFT_CORE = 0.4;
const TINY = 1e-9;

const dot = (a: Vector, b: Vector): number => a.x * b.x + a.y * b.y + a.z * b.z;
const cross = (a: Vector, b: Vector): Vector => ({
  x: a.y * b.z - a.z * b.y,
  y: a.z * b.x - a.x * b.z,
  z: a.x * b.y - a.y * b.x,
});

function arm(x: Float64Array, from: number, to: number): Vector {
  return {
    x: x[3 * to] - x[3 * from],
    y: x[3 * to + 1] - x[3 * from + 1],
    z: x[3 * to + 2] - x[3 * from + 2],
  };
}

/** Adds scale · v as the slope along the arm between two atoms. */
function pull(gradient: Float64Array, from: number, to: number, scale: number, v: Vector): void {
  gradient[3 * to] += scale * v.x;
  gradient[3 * to + 1] += scale * v.y;
  gradient[3 * to + 2] += scale * v.z;
  gradient[3 * from] -= scale * v.x;
  gradient[3 * from + 1] -= scale * v.y;
  gradient[3 * from + 2] -= scale * v.z;
}

const cosineOf = (a: Vector, b: Vector): number =>
  dot(a, b) / Math.sqrt((dot(a, a) + TINY) * (dot(b, b) + TINY));

/** The slope, along a, of the cosine of the angle between a and b. */
function cosineSlope(a: Vector, b: Vector, cosine: number): Vector {
  const own = dot(a, a) + TINY;
  const across = 1 / Math.sqrt(own * (dot(b, b) + TINY));
  const along = cosine / own;
  return { x: across * b.x - along * a.x, y: across * b.y - along * a.y, z: across * b.z - along * a.z };
}

function stretch({ atoms, k, length }: Stretch, x: Float64Array, gradient: Float64Array): number {
  const v = arm(x, atoms[0], atoms[1]);
  const r = Math.sqrt(dot(v, v) + TINY);
  pull(gradient, atoms[0], atoms[1], (k * (r - length)) / r, v);
  return (k * (r - length) ** 2) / 2;
}

function bend({ atoms, k, cosine, linear }: Bend, x: Float64Array, gradient: Float64Array): number {
  const u = arm(x, atoms[1], atoms[0]);
  const v = arm(x, atoms[1], atoms[2]);
  const c = cosineOf(u, v);
  const slope = k * (c - cosine) + linear;
  pull(gradient, atoms[1], atoms[0], slope, cosineSlope(u, v, c));
  pull(gradient, atoms[1], atoms[2], slope, cosineSlope(v, u, c));
  return (k * (c - cosine) ** 2) / 2 + linear * (1 + c);
}

/** φ lies between the normals m = u × v and n = v × w. */
function twist({ atoms, powers }: Twist, x: Float64Array, gradient: Float64Array): number {
  const u = arm(x, atoms[0], atoms[1]);
  const v = arm(x, atoms[1], atoms[2]);
  const w = arm(x, atoms[2], atoms[3]);
  const m = cross(u, v);
  const n = cross(v, w);
  const c = cosineOf(m, n);
  const slope = powers[0] + c * (2 * powers[1] + 3 * c * powers[2]);
  const byM = cosineSlope(m, n, c);
  const byN = cosineSlope(n, m, c);
  pull(gradient, atoms[0], atoms[1], slope, cross(v, byM));
  pull(gradient, atoms[1], atoms[2], slope, cross(byM, u));
  pull(gradient, atoms[1], atoms[2], slope, cross(w, byN));
  pull(gradient, atoms[2], atoms[3], slope, cross(byN, v));
  return c * (powers[0] + c * (powers[1] + c * powers[2]));
}

export function volumeOf(x: Float64Array, [atom, a, b, c]: Volume['atoms']): number {
  return dot(arm(x, atom, a), cross(arm(x, atom, b), arm(x, atom, c)));
}

function volume({ atoms, k, least }: Volume, x: Float64Array, gradient: Float64Array): number {
  const u = arm(x, atoms[0], atoms[1]);
  const v = arm(x, atoms[0], atoms[2]);
  const w = arm(x, atoms[0], atoms[3]);
  const spanned = dot(u, cross(v, w));
  const excess = least === undefined ? spanned : Math.min(spanned - least, 0);
  pull(gradient, atoms[0], atoms[1], k * excess, cross(v, w));
  pull(gradient, atoms[0], atoms[2], k * excess, cross(w, u));
  pull(gradient, atoms[0], atoms[3], k * excess, cross(u, v));
  return (k * excess ** 2) / 2;
}

/** E = D₀ (ρ¹² − 2 ρ⁶) with ρ = R₀ / r. */
function contacts(table: Float64Array, x: Float64Array, gradient: Float64Array): number {
  let total = 0;
  for (let at = 0; at < table.length; at += 4) {
    const v = arm(x, table[at] | 0, table[at + 1] | 0);
    const squared = dot(v, v);
    const outside = Math.max(squared, SOFT_CORE * table[at + 2]);
    const ratio = table[at + 2] / outside;
    const sixth = ratio * ratio * ratio;
    const slope = (6 * table[at + 3] * sixth * (1 - sixth)) / outside;
    pull(gradient, table[at] | 0, table[at + 1] | 0, 2 * slope, v);
    total += table[at + 3] * sixth * (sixth - 2) + slope * (squared - outside);
  }
  return total;
}

export function energyOf(terms: Terms, x: Float64Array): { value: number; gradient: Float64Array } {
  const gradient = new Float64Array(x.length);
  let value = contacts(terms.contacts, x, gradient);
  for (const term of terms.stretches) value += stretch(term, x, gradient);
  for (const term of terms.bends) value += bend(term, x, gradient);
  for (const term of terms.twists) value += twist(term, x, gradient);
  for (const term of terms.volumes) value += volume(term, x, gradient);
  return { value, gradient };
}
