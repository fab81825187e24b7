// What a saved model knows of the nodes that it was trained on.
import { InputError, quote } from '../errors';
import type { Coding, Features } from './features';

/** It has `ids` only if it can answer no other nodes. */
export type SavedNodes = { codings: Coding[]; ids?: string[] };

export function savedNodesOf(
  { ids, features }: { ids: string[]; features: Features },
  isTransductive: boolean,
): SavedNodes {
  return { codings: features.codings ?? [], ids: isTransductive ? ids : undefined };
}

/** `things` says what the names are, and `reason` why the model answers no others. */
export function assertSameNames(
  file: string,
  names: readonly string[],
  saved: readonly string[],
  things: string,
  reason: string,
): void {
  const place = [...names, ...saved].findIndex((_, i) => names[i] !== saved[i]);
  if (place < 0) return;
  const [given, known] = [new Set(names), new Set(saved)];
  const [stranger, missing] = [
    names.find((name) => !known.has(name)),
    saved.find((name) => !given.has(name)),
  ];
  let fault = `the ${things} are in another order, starting with ${quote(names[place] ?? '')}`;
  if (missing !== undefined) fault = `${quote(missing)} is missing`;
  if (stranger !== undefined) fault = `${quote(stranger)} is new to the saved model`;
  throw new InputError(`${file}: ${fault}. ${reason}, so it needs the same ${things} in the same order`);
}

export function assertSameNodes(
  file: string,
  ids: readonly string[],
  saved: readonly string[] | undefined,
): void {
  if (saved) assertSameNames(file, ids, saved, 'nodes', 'The model has learned something of each node');
}
