// A model file may write "network" in place of its transition or its observation. docs/onnx.md describes it.
import { z } from 'zod';
import { MOST_STATES } from './model-file';
import type { ModelPart } from './model';
import { ModelError } from './model-error';

export const MODEL_PARTS = ['transition', 'observation'] as const;

const names = z.array(z.string()).min(1).max(MOST_STATES);

const isRecord = (json: unknown): json is Record<string, unknown> =>
  typeof json === 'object' && json !== null;

export function networkParts(json: unknown): ModelPart[] {
  return isRecord(json) ? MODEL_PARTS.filter((part) => json[part] === 'network') : [];
}

/** The same file with a blank equation for each value that a network gives, so that the rest is read as usual. */
export function withBlankEquations(file: string, json: unknown): unknown {
  if (!isRecord(json)) return json;
  const text = MODEL_PARTS.find((part) => typeof json[part] === 'string' && json[part] !== 'network');
  if (text)
    throw new ModelError(
      file,
      text,
      `give an equation for each name, or write "network" and give an ONNX file as the input "${text}"`,
    );
  const blanks = (list: readonly string[] = []): Record<string, number> =>
    Object.fromEntries(list.map((name) => [name, 0]));
  const filled = { ...json };
  if (json.transition === 'network') filled.transition = blanks(names.safeParse(json.states).data);
  if (json.observation !== 'network') return filled;
  const observed = names.safeParse(json.observed).data;
  if (!observed || new Set(observed).size < observed.length)
    throw new ModelError(
      file,
      'observed',
      'list the columns that the network gives, each once and in its order, such as ["y"]',
    );
  delete filled.observed;
  return { ...filled, observation: blanks(observed) };
}

/** A protobuf has no signature, but an ONNX file starts with its small version number and then a field of text or a graph. */
export function isOnnx({ name, bytes }: { name: string; bytes: Uint8Array }): boolean {
  return /\.onnx$/i.test(name) || (bytes[0] === 0x08 && bytes[1] < 32 && [0x12, 0x3a].includes(bytes[2]));
}
