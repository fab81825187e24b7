// y = A x for CSR A and dense x, once balanced-rows.wgsl or row-strips.wgsl has the sum.
// There are no atomics, and an empty row gives 0.
// Writes: sums
struct Params {
  rowStart: u32, column: u32, values: u32, segmentStart: u32, partials: u32, rowOrder: u32,
  x: u32, width: u32, heads: u32, sourceScale: u32, isScaled: u32,
  sums: u32,
}

fn scalesOf(p: Params, row: u32) -> vec3f { return vec3f(); }

fn finish(p: Params, scales: vec3f, at: u32, total: f32) { store(p.sums + at, total); }
