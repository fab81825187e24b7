import { compile, split, type Backend, type Tensor } from '../../engine';

/** `count` values of `draw`, each with a key of its own, and each made only when it is asked for. */
export async function* repeatedDraws(
  backend: Backend,
  firstKey: Tensor,
  count: number,
  draw: (key: Tensor) => Tensor,
): AsyncGenerator<Float64Array> {
  using program = await compile(backend, firstKey, (key) => {
    const [next, own] = split(key);
    return { state: next, output: draw(own) };
  });
  for (let drawn = 0; drawn < count; drawn++) {
    await program.run();
    yield await program.output();
  }
}
