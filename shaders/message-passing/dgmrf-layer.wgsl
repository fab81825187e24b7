// y_i = own_i x_i + target_i Σ_j A_ij source_j x_j + bias, once balanced-rows.wgsl or row-strips.wgsl has the sum.
// The sum is kept too: the gradient needs it.
// Writes: sums, y
struct Params {
  rowStart: u32, column: u32, values: u32, segmentStart: u32, partials: u32, rowOrder: u32,
  x: u32, width: u32, heads: u32, sourceScale: u32, isScaled: u32,
  sums: u32, ownScale: u32, targetScale: u32, bias: u32, y: u32,
}

fn scalesOf(p: Params, row: u32) -> vec3f {
  return vec3f(load(p.ownScale + row), load(p.targetScale + row), load(p.bias));
}

fn finish(p: Params, scales: vec3f, at: u32, total: f32) {
  store(p.sums + at, total);
  store(p.y + at, scales.x * load(p.x + at) + scales.y * total + scales.z);
}
