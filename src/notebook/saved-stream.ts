// A stream as JSON. A gap is null, and the model's arrays are in the order of its state's sorted names.
import { z } from 'zod';
import { InputError } from '../data/errors';
import { assertNotNewer, conforming, numberOrGap, versionOf } from '../data/schema';
import { parseJson } from '../data/text/json';
import type { OnlineState } from '../methods/streams/online';
import { settingValues } from './document';

const FORMAT = 'credence-stream';
const VERSION = 1;

const row = z.array(numberOrGap);

const setup = z.strictObject({
  method: z.string(),
  targets: z.array(z.string()),
  controls: z.array(z.string()),
  settings: settingValues,
  seed: z.int().min(0),
  backend: z.enum(['wasm', 'webgpu']),
});

const saved = z.object({
  setup,
  state: z.strictObject({
    count: z.int().min(0),
    last: row,
    recent: z.array(z.strictObject({ row, learns: z.boolean(), restarts: z.boolean() })),
    scalings: z.array(z.strictObject({ centre: z.number(), scale: z.number().min(0) })).optional(),
    arrays: z.array(row.transform((values) => Float64Array.from(values))),
  }),
});

export type StreamSetup = z.infer<typeof setup>;

export function writeSavedStream(given: StreamSetup, state: OnlineState): string {
  return JSON.stringify({
    format: FORMAT,
    version: VERSION,
    setup: given,
    state: { ...state, arrays: state.arrays.map((array) => [...array]) },
  });
}

export function readSavedStream(text: string, origin: string): { setup: StreamSetup; state: OnlineState } {
  const value = parseJson(origin, text);
  const version = versionOf(value, FORMAT);
  if (version === undefined) throw new InputError(`${origin}: this is not a stream that Credence saved`);
  assertNotNewer(origin, version, VERSION);
  return conforming(origin, saved, value);
}
