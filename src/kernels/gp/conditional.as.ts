// See conditional.ts. It is launched only in float32. Points go in tiles of 16, which are rows of 64 bytes.
// Inner loops test at their end, since only then does V8 lift their constants out.

const ROW: u32 = 64;

// @inline
function scalarAt(array: usize, i: u32): v128 {
  return v128.load32_splat(array + i * 4);
}

// @inline
function mulAdd(total: v128, a: v128, b: v128): v128 {
  return f32x4.add(total, f32x4.mul(a, b));
}

/** exp(−r²/2) = 2ᵏ 2ᶠ with |f| ≤ ½. It stops at 2⁻⁴⁰, before products of it become slow subnormals. */
// @inline
function correlation(r2: v128): v128 {
  const x = f32x4.pmax(f32x4.mul(r2, f32x4.splat(-0.72134752)), f32x4.splat(-40));
  const shifted = f32x4.add(x, f32x4.splat(12582912 + 127));
  const f = f32x4.sub(x, f32x4.sub(shifted, f32x4.splat(12582912 + 127)));
  let series = mulAdd(f32x4.splat(1.3333558e-3), f, f32x4.splat(1.540353e-4));
  series = mulAdd(f32x4.splat(9.6181291e-3), f, series);
  series = mulAdd(f32x4.splat(5.5504109e-2), f, series);
  series = mulAdd(f32x4.splat(0.24022651), f, series);
  series = mulAdd(f32x4.splat(0.69314718), f, series);
  return f32x4.mul(mulAdd(f32x4.splat(1), f, series), i32x4.shl(shifted, 23));
}

// @inline
function storeRow(row: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(row, a);
  v128.store(row, b, 16);
  v128.store(row, c, 32);
  v128.store(row, d, 48);
}

function copyPoints(to: usize, from: usize, count: u32): void {
  if (count === 16)
    storeRow(to, v128.load(from), v128.load(from, 16), v128.load(from, 32), v128.load(from, 48));
  else for (let i: u32 = 0; i < count; i++) store<f32>(to + i * 4, load<f32>(from + i * 4));
}

/** The last tile is padded with zeros. */
function loadRow(row: usize, from: usize, count: u32): void {
  const zero = f32x4.splat(0);
  if (count < 16) storeRow(row, zero, zero, zero, zero);
  copyPoints(row, from, count);
}

/** to = Σ weights[k · stride] · rows[k] */
// @inline
function combineRows(to: usize, weights: usize, stride: u32, rows: usize, count: u32): void {
  let a = f32x4.splat(0),
    b = a,
    c = a,
    d = a;
  const end = rows + count * ROW;
  do {
    const weight = v128.load32_splat(weights);
    a = mulAdd(a, weight, v128.load(rows));
    b = mulAdd(b, weight, v128.load(rows, 16));
    c = mulAdd(c, weight, v128.load(rows, 32));
    d = mulAdd(d, weight, v128.load(rows, 48));
    weights += stride * 4;
  } while ((rows += ROW) < end);
  storeRow(to, a, b, c, d);
}

/** `combineRows` for two neighbouring rows of the result, which share their loads. The second's weights are `apart` further on. */
// @inline
function combineTwice(to: usize, weights: usize, apart: u32, stride: u32, rows: usize, count: u32): void {
  let a = f32x4.splat(0),
    b = a,
    c = a,
    d = a,
    e = a,
    f = a,
    g = a,
    h = a;
  const end = rows + count * ROW,
    next = apart * 4;
  do {
    const first = v128.load32_splat(weights),
      second = v128.load32_splat(weights + next);
    let x = v128.load(rows);
    a = mulAdd(a, first, x);
    e = mulAdd(e, second, x);
    x = v128.load(rows, 16);
    b = mulAdd(b, first, x);
    f = mulAdd(f, second, x);
    x = v128.load(rows, 32);
    c = mulAdd(c, first, x);
    g = mulAdd(g, second, x);
    x = v128.load(rows, 48);
    d = mulAdd(d, first, x);
    h = mulAdd(h, second, x);
    weights += stride * 4;
  } while ((rows += ROW) < end);
  storeRow(to, a, b, c, d);
  storeRow(to + ROW, e, f, g, h);
}

/** Adds the product of `row` with each of `rows` to its own vector of `totals`. */
// @inline
function addProducts(totals: usize, row: usize, rows: usize, count: u32): void {
  const a = v128.load(row),
    b = v128.load(row, 16),
    c = v128.load(row, 32),
    d = v128.load(row, 48);
  const end = rows + count * ROW;
  do {
    const first = mulAdd(mulAdd(v128.load(totals), a, v128.load(rows)), b, v128.load(rows, 16));
    v128.store(totals, f32x4.add(first, mulAdd(f32x4.mul(c, v128.load(rows, 32)), d, v128.load(rows, 48))));
    totals += 16;
  } while ((rows += ROW) < end);
}

// @inline
function totalOf(vector: usize): f32 {
  return load<f32>(vector) + load<f32>(vector, 4) + (load<f32>(vector, 8) + load<f32>(vector, 12));
}

// @inline
function addSquare(total: v128, x: v128, centre: v128): v128 {
  const difference = f32x4.sub(x, centre);
  return mulAdd(total, difference, difference);
}

/** Squared distances to two inducing points at a time, and then their correlations. An odd count spills into the next row. */
function correlate(z: usize, inputs: usize, correlations: usize, count: u32, depth: u32): void {
  const end = correlations + count * ROW,
    lastInput = inputs + depth * ROW,
    next = depth * 4;
  let to = correlations;
  do {
    let a = f32x4.splat(0),
      b = a,
      c = a,
      d = a,
      e = a,
      f = a,
      g = a,
      h = a;
    let row = inputs;
    do {
      const first = v128.load32_splat(z),
        second = v128.load32_splat(z + next);
      let x = v128.load(row);
      a = addSquare(a, x, first);
      e = addSquare(e, x, second);
      x = v128.load(row, 16);
      b = addSquare(b, x, first);
      f = addSquare(f, x, second);
      x = v128.load(row, 32);
      c = addSquare(c, x, first);
      g = addSquare(g, x, second);
      x = v128.load(row, 48);
      d = addSquare(d, x, first);
      h = addSquare(h, x, second);
      z += 4;
    } while ((row += ROW) < lastInput);
    storeRow(to, a, b, c, d);
    storeRow(to + ROW, e, f, g, h);
    z += next;
  } while ((to += 2 * ROW) < end);
  to = correlations;
  do {
    const a = v128.load(to),
      b = v128.load(to, 16),
      c = v128.load(to, 32),
      d = v128.load(to, 48);
    storeRow(to, correlation(a), correlation(b), correlation(c), correlation(d));
  } while ((to += ROW) < end);
}

/** Each tile of `kept` holds its inputs, correlations and features, and a row of work. With `keeps` 0 there is one tile. */
export function conditional(
  z: usize,
  s: usize,
  whitening: usize,
  v: usize,
  mean: usize,
  explained: usize,
  kept: usize,
  keeps: u32,
  groups: u32,
  count: u32,
  depth: u32,
  points: u32,
): void {
  for (let g: u32 = 0; g < groups; g++) {
    for (let first: u32 = 0; first < points; first += 16, kept += keeps * (depth + 2 * count + 1) * ROW) {
      const width = min(points - first, <u32>16);
      const correlations = kept + depth * ROW,
        features = correlations + count * ROW,
        work = features + count * ROW;
      for (let k: u32 = 0; k < depth; k++)
        loadRow(kept + k * ROW, s + ((g * depth + k) * points + first) * 4, width);
      correlate(z + g * count * depth * 4, kept, correlations, count, depth);
      const W = whitening + g * count * count * 4;
      for (let m: u32 = 0; m + 1 < count; m += 2)
        combineTwice(features + m * ROW, W + m * count * 4, count, 1, correlations, m + 2);
      if (count & 1) combineRows(work - ROW, W + (count - 1) * count * 4, 1, correlations, count);

      combineRows(work, v + g * count * 4, 1, features, count);
      copyPoints(mean + (g * points + first) * 4, work, width);
      let a = f32x4.splat(0),
        b = a,
        c = a,
        d = a;
      for (let row = features; row < work; row += ROW) {
        const p = v128.load(row),
          q = v128.load(row, 16),
          r = v128.load(row, 32),
          t = v128.load(row, 48);
        a = mulAdd(a, p, p);
        b = mulAdd(b, q, q);
        c = mulAdd(c, r, r);
        d = mulAdd(d, t, t);
      }
      storeRow(work, a, b, c, d);
      copyPoints(explained + (g * points + first) * 4, work, width);
    }
  }
}

/**
 * With ā = v m̄ + 2 a ē and t = c ∘ Wᵀā: v̄ = Σ a m̄, W̄ = Σ ā cᵀ, z̄ = Σ t (s − z) and s̄ = Σ t (z − s).
 * `work` has 2 count + 4 rows, and then a vector of totals for each entry of [v, W, t, t s].
 */
export function conditionalPullback(
  z: usize,
  whitening: usize,
  v: usize,
  kept: usize,
  ofMean: usize,
  ofExplained: usize,
  toZ: usize,
  toS: usize,
  toWhitening: usize,
  toV: usize,
  work: usize,
  groups: u32,
  count: u32,
  depth: u32,
  points: u32,
): void {
  const meanRow = work,
    explainedRow = work + ROW,
    sumRow = work + 2 * ROW,
    spareRow = work + 3 * ROW;
  const toFeatures = work + 4 * ROW,
    t = toFeatures + count * ROW;
  const forV = t + count * ROW,
    forW = forV + count * 16,
    forT = forW + count * count * 16,
    forTs = forT + count * 16;
  const zero = f32x4.splat(0);
  for (let g: u32 = 0; g < groups; g++) {
    const W = whitening + g * count * count * 4,
      Z = z + g * count * depth * 4;
    for (let at = forV; at < forTs + depth * count * 16; at += 16) v128.store(at, zero);
    for (let first: u32 = 0; first < points; first += 16, kept += (depth + 2 * count + 1) * ROW) {
      const width = min(points - first, <u32>16);
      const correlations = kept + depth * ROW,
        features = correlations + count * ROW;
      loadRow(meanRow, ofMean + (g * points + first) * 4, width);
      loadRow(explainedRow, ofExplained + (g * points + first) * 4, width);
      addProducts(forV, meanRow, features, count);
      for (let lane: u32 = 0; lane < ROW; lane += 16) {
        const m = v128.load(meanRow + lane),
          e = f32x4.mul(v128.load(explainedRow + lane), f32x4.splat(2));
        for (let i: u32 = 0; i < count; i++)
          v128.store(
            toFeatures + i * ROW + lane,
            mulAdd(f32x4.mul(scalarAt(v, g * count + i), m), v128.load(features + i * ROW + lane), e),
          );
      }
      for (let i: u32 = 0; i < count; i++)
        addProducts(forW + i * count * 16, toFeatures + i * ROW, correlations, i + 1);
      for (let i: u32 = 0; i + 1 < count; i += 2)
        combineTwice(t + i * ROW, W + (i * count + i) * 4, 1, count, toFeatures + i * ROW, count - i);
      if (count & 1) combineRows(forV - ROW, W + (count * count - 1) * 4, 1, t - ROW, 1);

      let a = zero,
        b = zero,
        c = zero,
        d = zero;
      for (let i: u32 = 0; i < count; i++) {
        const row = t + i * ROW,
          other = correlations + i * ROW;
        const p = f32x4.mul(v128.load(row), v128.load(other)),
          q = f32x4.mul(v128.load(row, 16), v128.load(other, 16));
        const r = f32x4.mul(v128.load(row, 32), v128.load(other, 32)),
          u = f32x4.mul(v128.load(row, 48), v128.load(other, 48));
        storeRow(row, p, q, r, u);
        v128.store(
          forT + i * 16,
          f32x4.add(v128.load(forT + i * 16), f32x4.add(f32x4.add(p, q), f32x4.add(r, u))),
        );
        a = f32x4.add(a, p);
        b = f32x4.add(b, q);
        c = f32x4.add(c, r);
        d = f32x4.add(d, u);
      }
      storeRow(sumRow, a, b, c, d);
      for (let k: u32 = 0; k < depth; k++) {
        const input = kept + k * ROW;
        addProducts(forTs + k * count * 16, input, t, count);
        combineRows(spareRow, Z + k * 4, depth, t, count);
        for (let lane: u32 = 0; lane < ROW; lane += 16)
          v128.store(
            spareRow + lane,
            f32x4.sub(
              v128.load(spareRow + lane),
              f32x4.mul(v128.load(input + lane), v128.load(sumRow + lane)),
            ),
          );
        copyPoints(toS + ((g * depth + k) * points + first) * 4, spareRow, width);
      }
    }
    for (let i: u32 = 0; i < count; i++) {
      const row = g * count + i,
        total = totalOf(forT + i * 16);
      store<f32>(toV + row * 4, totalOf(forV + i * 16));
      for (let j: u32 = 0; j < count; j++)
        store<f32>(toWhitening + (row * count + j) * 4, j > i ? 0 : totalOf(forW + (i * count + j) * 16));
      for (let k: u32 = 0; k < depth; k++)
        store<f32>(
          toZ + (row * depth + k) * 4,
          totalOf(forTs + (k * count + i) * 16) - total * load<f32>(Z + (i * depth + k) * 4),
        );
    }
  }
}
