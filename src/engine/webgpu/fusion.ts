import type { Lanes } from '../lanes';
import { emitInstructions } from '../plan/fuse';
import type { Fusion, Region } from '../plan/plan';
import { sizeOf } from '../shape';
import type { ShaderLaunch } from './variants';

const LARGEST_FLOAT = 3e38;

function floatBits(value: number): number {
  const bounded = Math.max(-LARGEST_FLOAT, Math.min(LARGEST_FLOAT, value));
  return new Uint32Array(Float32Array.of(bounded).buffer)[0];
}

function wgslLanes(define: (expression: string) => string): Lanes<string> {
  const show = (value: string | number): string =>
    typeof value === 'number' ? `(${value.toExponential()}f)` : value;
  const infix = (symbol: string) => (a: string | number, b: string | number) =>
    define(`${show(a)} ${symbol} ${show(b)}`);
  const builtin =
    (name: string) =>
    (...operands: (string | number)[]) =>
      define(`${name}(${operands.map(show).join(', ')})`);
  return {
    precision: 'float32',
    add: infix('+'),
    sub: infix('-'),
    mul: infix('*'),
    div: infix('/'),
    less: infix('<'),
    equal: infix('=='),
    min: builtin('min'),
    max: builtin('max'),
    neg: builtin('-'),
    abs: builtin('abs'),
    sqrt: builtin('sqrt'),
    floor: builtin('floor'),
    exp: builtin('exp'),
    log: builtin('log'),
    select: (condition, whenTrue, whenFalse) => builtin('select')(whenFalse, whenTrue, condition),
  };
}

/**
 * A fusion as a shader with one thread per element. Sizes, offsets and literals are parameters,
 * so the same arithmetic on other data or with other settings reuses its pipeline.
 */
export function fusionLaunch(fusion: Fusion): ShaderLaunch {
  const args: Record<string, Region | number> = {};
  const lines: string[] = [];
  const parameter = (value: Region | number): string => {
    const name = `a${Object.keys(args).length}`;
    args[name] = value;
    return `p.${name}`;
  };
  const define = (expression: string): string => {
    const name = `v${lines.length}`;
    lines.push(`let ${name} = ${expression};`);
    return name;
  };

  const position: string[] = [];
  let rest = 'i';
  for (let axis = fusion.shape.length - 1; axis > 0; axis--) {
    const length = parameter(fusion.shape[axis]);
    const quotient = define(`${rest} / ${length}`);
    position[axis] = define(`${rest} - ${quotient} * ${length}`);
    rest = quotient;
  }
  position[0] = rest;

  const values = emitInstructions(fusion, wgslLanes(define), (instruction) => {
    if (instruction.kind === 'literal')
      return define(`bitcast<f32>(${parameter(floatBits(instruction.value))})`);
    const terms = instruction.strides.flatMap((stride, axis) =>
      stride === 0 ? [] : [`${position[axis]} * ${parameter(stride)}`],
    );
    return define(`load(${[parameter(instruction.region), ...terms].join(' + ')})`);
  });
  const written = fusion.stores.map(({ value, region }) => {
    const name = parameter(region);
    lines.push(`store(${name} + i, ${values[value]});`);
    return name.slice('p.'.length);
  });

  const fields = Object.keys(args).map((name) => `${name}: u32`);
  const shader = `// Writes: ${written.join(', ')}
struct Params { ${fields.join(', ')} }
fn run(i: u32, p: Params) {\n${lines.join('\n')}\n}`;
  return { shader, threads: sizeOf(fusion.shape), args };
}
