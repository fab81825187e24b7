import { afterAll, describe, expect, test } from 'vitest';
import { Apart } from '../../test/registry/apart';
import { casesOf } from '../../test/registry/cases';
import { methods } from './registry';

/** The back ends that get every case, such as "wasm,webgpu". */
const exhaustive = process.env.CREDENCE_EXHAUSTIVE?.split(',');
const apart = new Apart();
afterAll(() => apart.close());

describe.each(exhaustive ?? ['wasm', 'webgpu'])('on %s', (backend) => {
  // Each case has its own time limit.
  const options = { timeout: 0, tags: backend === 'webgpu' ? ['long'] : [] };
  test.for(methods)('$id gives finite numbers or a plain refusal', options, async (method) => {
    const faults = [];
    for (const given of casesOf(method, exhaustive !== undefined)) {
      const { end, cause } = await apart.outcomeOf({ ...given, backend });
      if (end === 'fault') faults.push(`${given.name}: ${cause}`);
    }
    expect(faults).toEqual([]);
  });
});
