// The Cholesky factor of each matrix. One thread per matrix.
// Writes: lower
struct Params { a: u32, lower: u32, n: u32 }

fn run(i: u32, p: Params) {
  let size = p.n * p.n;
  copyValues(p.lower + i * size, p.a + i * size, size);
  _ = factor(p.lower + i * size, p.n);
}
