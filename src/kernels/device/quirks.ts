// How a GPU treats the cases that WGSL leaves open. No kernel relies on them, so they are only reported.
import shader from '../../../shaders/common/quirks.wgsl?raw';
import { evaluate, tensor, trace, type Backend, type KernelContext, type Tensor } from '../../engine';

export interface Quirk {
  expression: string;
  here: string;
  /** What IEEE 754 arithmetic gives in float32. */
  standard: string;
}

const OPERANDS = [0, 1, 2, 3, 50, 100, 1e-8, 1e-30];
/** In the shader's order. */
const STANDARD: [string, number][] = [
  ['NaN ≠ NaN', 1],
  ['max(NaN, 0)', 0],
  ['log(0)', -Infinity],
  ['log(−1)', NaN],
  ['tanh(50)', 1],
  ['tanh(100)', 1],
  ['pow(−2, 2)', 4],
  ['pow(−2, 3)', -8],
  ['sin(3)', Math.sin(3)],
  ['the rounding error of 1 + 1e-8', 1e-8],
  ['1e-30 × 1e-10, a subnormal', Math.fround(1e-40)],
  ['(2³² − 1) / 2³²', 1],
];

function launched(source: string): Tensor {
  const lower = ({ plan, inputs: [operands], outputs: [result] }: KernelContext): void =>
    plan.launch({ shader: source, threads: 1, args: { operands, result } });
  return trace({ name: 'quirks', form: { kind: 'kernel', lower } }, [tensor(OPERANDS)], [STANDARD.length]);
}

export async function quirksOf(gpu: Backend): Promise<Quirk[]> {
  const show = (value: number): string => String(Number(value.toPrecision(5)));
  const values = await evaluate(gpu, launched(shader)).catch(() => undefined);
  const invalid = await evaluate(gpu, launched(`${shader} not WGSL`)).then(
    () => 'ignored',
    () => 'refused',
  );
  return [
    ...STANDARD.map(([expression, standard], i) => ({
      expression,
      here: values ? show(values[i]) : 'refused',
      standard: show(standard),
    })),
    { expression: 'an invalid shader', here: invalid, standard: 'refused' },
  ];
}
