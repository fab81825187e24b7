// y = A x for CSR A and dense x. One thread per output: no atomics, and an empty row gives 0.
struct Params {
  rowStart: u32, column: u32, values: u32, segmentStart: u32, partials: u32,
  x: u32, width: u32, heads: u32, sourceScale: u32, isScaled: u32,
  sums: u32,
}

fn run(i: u32, p: Params) {
  let row = i / p.width;
  store(p.sums + i, sumRow(p, row, i - row * p.width));
}
