// ONNX files written node by node, as another tool would, and the pendulum that they stand for.
import { encodeModel } from '../src/engine/onnx/proto';

/** `lines` are [output, operator, ...inputs]; the last gives the result. A constant is a matrix, as rows. */
export function onnxFile(inputs, constants, lines, { type = 'float32', width = 'width' } = {}) {
  const [first] = Object.values(inputs);
  return encodeModel({
    name: 'test',
    inputs: Object.entries(inputs).map(([name, shape]) => ({ name, type, shape })),
    outputs: [{ name: lines.at(-1)[0], type, shape: first.with(-1, width) }],
    constants: Object.entries(constants).map(([name, rows]) => ({
      name,
      type,
      shape: [rows.length, rows[0].length],
      values: rows.flat(),
    })),
    nodes: lines.map(([output, operator, ...given]) => ({
      type: operator,
      inputs: given,
      outputs: [output],
    })),
  });
}

export const PENDULUM = {
  states: ['angle', 'speed'],
  transition: { angle: 'angle + 0.1*speed', speed: 'speed - 0.9*sin(angle)' },
  observation: { y: 'sin(angle)' },
  processSd: { angle: 0.02, speed: 0.1 },
  observationSd: 0.1,
  initial: { angle: { mean: 0.8, sd: 0.2 }, speed: { mean: 0, sd: 0.3 } },
};

export const NETWORK_PENDULUM = {
  ...PENDULUM,
  transition: 'network',
  observation: 'network',
  observed: ['y'],
};

// prettier-ignore
const [A, B] = [[[1, 0], [0.1, 1]], [[0, -0.9], [0, 0]]];

export function swing(batch = 'batch', type = 'float32') {
  const lines = [
    ['linear', 'MatMul', 'x', 'A'],
    ['sines', 'Sin', 'x'],
    ['pull', 'MatMul', 'sines', 'B'],
    ['next', 'Add', 'linear', 'pull'],
  ];
  return onnxFile({ x: [batch, 2] }, { A, B }, lines, { type });
}

export const SENSOR = onnxFile({ x: ['batch', 2] }, { H: [[1], [0]] }, [
  ['angle', 'MatMul', 'x', 'H'],
  ['y', 'Sin', 'angle'],
]);

export const SWINGS = [
  'time,y',
  ...Array.from(
    { length: 20 },
    (_, t) => `${t},${t % 7 === 5 ? '' : Math.sin(0.8 * Math.cos(0.29 * t)).toFixed(3)}`,
  ),
].join('\n');
