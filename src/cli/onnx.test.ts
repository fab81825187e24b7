// ONNX through the built command and library: out of one run, and into a filter.
import { expect, test } from 'vitest';
import { tank } from '../../bench/scale/files';
import { workspace } from '../../test/command';

const MODEL = {
  states: ['x'],
  controls: ['valve'],
  transition: 'network',
  observation: { level: 'x' },
  processSd: 0.2,
  observationSd: 0.2,
  initial: { x: { mean: 0, sd: 1 } },
};
const log = new TextDecoder().decode(tank(150).files.series.bytes).replaceAll(/^[^,\n]*,/gm, '');
const { bytes, credence, json, node, write } = workspace({
  'tank.csv': log,
  'model.json': JSON.stringify(MODEL),
});
const TANK = '--input series=tank.csv --backend wasm';

test('a learned transition is exported, again from its saved model, and then serves a filter', async () => {
  const trained = await credence(
    `run envi ${TANK} --target level --controls valve --set steps=30 states=1 --onnx --out learned`,
  );
  expect(trained.stderr).toMatch(/envi\.onnx agrees with our own result to \d\.\de-\d+/);
  await json(`predict learned/model.credence ${TANK} --onnx --out again`);
  expect(bytes('again/envi.onnx')).toEqual(bytes('learned/envi.onnx'));

  const { metrics } = await json(`run ukf ${TANK} --input model=model.json transition=learned/envi.onnx`);
  write('walk.json', JSON.stringify({ ...MODEL, transition: { x: 'x' } }));
  expect(metrics.rmse).toBeLessThan((await json(`run ukf ${TANK} --input model=walk.json`)).metrics.rmse);

  const printed = await node(`
    import { exportOnnx, predict, run } from 'credence';
    const report = await predict('learned/model.credence', { inputs: { series: 'tank.csv' } });
    const { bytes } = await exportOnnx(report);
    const inputs = { model: 'model.json', series: 'tank.csv', transition: bytes };
    console.log((await run('ukf', { inputs, backend: 'wasm' })).summary.metrics.rmse);
    await exportOnnx(structuredClone(report)).catch((error) => console.log(error.name));`);
  expect(printed).toBe(`${metrics.rmse}\nInputError\n`);
});

test.each([
  ['arx --onnx --out nothing', 'arx has no network to export to ONNX'],
  ['envi --onnx', '--onnx needs --out DIR'],
])('run %s is refused before it trains', async (words, message) => {
  expect(await credence(`run ${words} ${TANK}`)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
