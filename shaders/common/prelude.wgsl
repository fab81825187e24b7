// Placed before every kernel. A kernel declares `struct Params` and `fn run(i: u32, p: Params)`, which is called
// once for each of its threads. All tensors live in one arena; a parameter that names a tensor is its offset.

struct Launch { params: Params, @align(16) threads: u32 }

@group(0) @binding(0) var<uniform> launch: Launch;
// Words, not floats: a float load may flush or rewrite the bits of an index or a key.
@group(0) @binding(1) var<storage, read_write> arena: array<u32>;

fn load(at: u32) -> f32 { return bitcast<f32>(arena[at]); }
fn store(at: u32, value: f32) { arena[at] = bitcast<u32>(value); }

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) grid: vec3u) {
  let i = id.y * grid.x * 64u + id.x; // the grid folds into y past 65535 workgroups
  if (i < launch.threads) { run(i, launch.params); }
}
