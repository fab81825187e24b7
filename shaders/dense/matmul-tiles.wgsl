// Batched matrix product. One workgroup makes a 32 x 32 block of the result, and each lane 4 x 4 of that.
// The operands pass through 4 KiB of workgroup memory, 16 terms at a time, so each is fetched an eighth as often.
// Writes: product
struct Params { a: u32, b: u32, product: u32, rows: u32, depth: u32, columns: u32, aStep: u32, bStep: u32 }

// Both are [16 terms, 32 rows or columns].
var<workgroup> leftBlock: array<f32, 512>;
var<workgroup> rightBlock: array<f32, 512>;

fn runGroup(i: u32, lane: u32, p: Params) {
  let across = (p.columns + 31u) >> 5u;
  let down = (p.rows + 31u) >> 5u;
  let batch = i / (across * down);
  let top = i / across % down * 32u;
  let side = i % across * 32u;
  let row = (lane >> 3u) * 4u;
  let column = (lane & 7u) * 4u;

  var tile = mat4x4f();
  for (var done = 0u; done < p.depth; done += 16u) {
    // Neighbouring lanes fetch neighbouring words. Past an edge, they repeat its last value.
    for (var n = lane; n < 512u; n += 64u) {
      let inLeft = min(top + (n >> 4u), p.rows - 1u) * p.depth + min(done + (n & 15u), p.depth - 1u);
      let inRight = min(done + (n >> 5u), p.depth - 1u) * p.columns + min(side + (n & 31u), p.columns - 1u);
      leftBlock[(n & 15u) * 32u + (n >> 4u)] = load(p.a + batch * p.aStep + inLeft);
      rightBlock[n] = load(p.b + batch * p.bStep + inRight);
    }
    workgroupBarrier();
    for (var k = 0u; k < min(16u, p.depth - done); k++) {
      let a = k * 32u + row;
      let at = k * 32u + column;
      let b = vec4f(rightBlock[at], rightBlock[at + 1u], rightBlock[at + 2u], rightBlock[at + 3u]);
      tile += mat4x4f(leftBlock[a] * b, leftBlock[a + 1u] * b, leftBlock[a + 2u] * b, leftBlock[a + 3u] * b);
    }
    workgroupBarrier();
  }
  if (top + row < p.rows && side + column < p.columns) { storeTile(p, batch, top + row, side + column, tile); }
}
