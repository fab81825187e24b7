// Copies contiguous rows to rows that lie `stride` apart. One thread per word.
// Writes: destination
struct Params { source: u32, destination: u32, width: u32, stride: u32 }

fn run(i: u32, p: Params) {
  let row = i / p.width;
  arena[p.destination + row * p.stride + (i - row * p.width)] = arena[p.source + i];
}
