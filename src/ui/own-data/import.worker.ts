import 'virtual:own-methods';
import { expose } from 'comlink';
import { InputError } from '../../data/errors';
import type { NodeData } from '../../data/network/node-data';
import { inspect, type Inspection } from '../../notebook/inspect/inspect';
import { MOST_NODES_DRAWN } from '../views/graph/scene';
import { readDropped, type Import } from './dropped';

/** Passing a larger graph to the page would stall it. */
const MOST_ENTRIES_SENT = 2_000_000;

async function inspectImport({ files: dropped, ...choices }: Import): Promise<Inspection | string> {
  try {
    const files = await Promise.all(
      dropped.map(async ({ file, role, reading }) => ({ ...(await readDropped(file)), role, reading })),
    );
    const inspection = await inspect({ ...choices, files });
    const { graph } = (inspection.data ?? {}) as Partial<NodeData>;
    const isTooLarge = graph && (graph.size > MOST_NODES_DRAWN || graph.neighbour.length > MOST_ENTRIES_SENT);
    return isTooLarge ? { ...inspection, data: undefined } : inspection;
  } catch (error) {
    return error instanceof InputError
      ? error.message
      : `Something went wrong inside Credence: ${String(error)}`;
  }
}

export type ImportWorker = typeof inspectImport;

expose(inspectImport);
