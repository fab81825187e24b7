// A compiled step that convolves with a graph which may be another one at each run.
import type { Graph } from '../../data/graph';
import {
  add,
  compile,
  div,
  full,
  mul,
  sqrt,
  type Backend,
  type Program,
  type Resumable,
  type Tensor,
  type Tree,
  type Values,
} from '../../engine';
import { emptySlot, slotProduct, slotValues, type GraphSlot } from '../../kernels';

/** Random graphs of one model differ little in size, so this much room spares most recompiling. */
const HEADROOM = 1.5;

/** x → D^-½ (A + I) D^-½ x, with the weights as they are given. */
export type Convolution = (x: Tensor) => Tensor;

type Step<State, Output> = (state: State, convolve: Convolution) => { state: State; output: Output };
type Loaded<State extends Tree, Output extends Tree> = Program<{ own: State; slot: GraphSlot }, Output>;

/** From x → A x. */
export function normalised(product: (x: Tensor) => Tensor, size: number): Convolution {
  const scale = div(1, sqrt(add(product(full([size, 1], 1)), 1)));
  return (x) => {
    const scaled = mul(x, scale);
    return mul(add(product(scaled), scaled), scale);
  };
}

export class ChangingGraphProgram<State extends Tree, Output extends Tree> implements Resumable {
  private readonly backend: Backend;
  private readonly initial: State;
  private readonly step: Step<State, Output>;
  private loaded: { program: Loaded<State, Output>; slot: GraphSlot; graph?: Graph } | undefined;
  private restored: Values<State> | undefined;

  constructor(backend: Backend, initial: State, step: Step<State, Output>) {
    this.backend = backend;
    this.initial = initial;
    this.step = step;
  }

  /** The program with this graph in place. A graph that outgrows it has it compiled anew, with its state carried over. */
  async on(graph: Graph): Promise<Loaded<State, Output>> {
    if (!this.loaded || this.loaded.slot.values.size < graph.neighbour.length) {
      const carried = await this.snapshot();
      const room = emptySlot(graph.size, Math.ceil(HEADROOM * graph.neighbour.length) + 1);
      const program = await compile(this.backend, { own: this.initial, slot: room }, ({ own, slot }) => {
        const { state, output } = this.step(
          own,
          normalised((x) => slotProduct(slot, x), graph.size),
        );
        return { state: { own: state, slot }, output };
      });
      if (carried) program.assign(({ own }) => own, carried);
      this[Symbol.dispose]();
      this.loaded = { program, slot: room };
    }
    const { loaded } = this;
    if (loaded.graph !== graph) loaded.program.assign(({ slot }) => slot, slotValues(loaded.slot, graph));
    loaded.graph = graph;
    return loaded.program;
  }

  async snapshot(): Promise<Values<State> | undefined> {
    return (await this.loaded?.program.read(({ own }) => own)) ?? this.restored;
  }

  restore(state: Values<State> | undefined): void {
    this.restored = state;
    if (state) this.loaded?.program.assign(({ own }) => own, state);
  }

  [Symbol.dispose](): void {
    this.loaded?.program[Symbol.dispose]();
  }
}
