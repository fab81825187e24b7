// Sets or steps a loop counter. One thread.
// Writes: counter
struct Params { counter: u32, keep: u32, amount: u32 }

fn run(i: u32, p: Params) {
  arena[p.counter] = p.keep * arena[p.counter] + p.amount;
}
