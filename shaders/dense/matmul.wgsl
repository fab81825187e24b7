// Batched matrix product. One thread keeps a 4 x 4 tile of the result in registers.
// Writes: product
struct Params { a: u32, b: u32, product: u32, rows: u32, depth: u32, columns: u32, aStep: u32, bStep: u32 }

fn load4(at: vec4u) -> vec4f {
  return vec4f(load(at.x), load(at.y), load(at.z), load(at.w));
}

fn run(i: u32, p: Params) {
  let across = (p.columns + 3u) >> 2u;
  let down = (p.rows + 3u) >> 2u;
  let band = i / across;
  let batch = band / down;
  let row = (band - batch * down) * 4u;
  let column = (i - band * across) * 4u;
  // Past an edge, the tile repeats its last row or column.
  const steps = vec4u(0u, 1u, 2u, 3u);
  let left = p.a + batch * p.aStep + min(row + steps, vec4u(p.rows - 1u)) * p.depth;
  let right = p.b + batch * p.bStep + min(column + steps, vec4u(p.columns - 1u));

  var tile = mat4x4f();
  for (var k = 0u; k < p.depth; k++) {
    let a = load4(left + k);
    let b = load4(right + k * p.columns);
    tile += mat4x4f(a.x * b, a.y * b, a.z * b, a.w * b);
  }
  storeTile(p, batch, row, column, tile);
}
