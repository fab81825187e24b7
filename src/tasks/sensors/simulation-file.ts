// A series may be a short JSON text that names a simulated network of sensors, in place of a file of readings.
import { z } from 'zod';
import {
  sensorSimulations,
  type SensorSimulation,
  type SimulationChoices,
} from '../../data/catalog/sensor-simulations';
import { attempt, InputError, quote, quoteList } from '../../data/errors';
import { conforming } from '../../data/schema';
import type { SourceFile } from '../../data/source-file';
import { parseJson } from '../../data/text/json';

/** Enough for a complete graph, with a line for each number. */
const LONGEST = 50_000;

export interface ChosenSimulation extends SimulationChoices {
  id: string;
  simulation: SensorSimulation;
}

function schemaOf({ knobs, graph }: SensorSimulation): z.ZodType<SimulationChoices> {
  const ranges = Object.entries(knobs).map(([name, { value, minimum, maximum }]) => {
    const error = `it must be a number from ${minimum} to ${maximum}`;
    return [name, z.number({ error }).min(minimum).max(maximum).default(value)] as const;
  });
  const common = { simulation: z.string(), knobs: z.strictObject(Object.fromEntries(ranges)).prefault({}) };
  if (!graph) return z.strictObject(common);
  const last = graph.names.length - 1;
  const node = z
    .int({ error: `a node is a whole number from 0 to ${last}` })
    .min(0)
    .max(last);
  const edges = z
    .array(z.tuple([node, node]).refine(([i, j]) => i !== j, 'an edge joins two different nodes'))
    .min(1, 'at least one edge is needed')
    .refine(
      (pairs) => new Set(pairs.map(([i, j]) => `${Math.min(i, j)} ${Math.max(i, j)}`)).size === pairs.length,
      'an edge is listed twice',
    );
  return z.strictObject({ ...common, edges: edges.default(graph.edges) });
}

/** Every knob has a value in the result. Any other kind of file gives nothing. */
export function simulationIn({ name, bytes }: SourceFile): ChosenSimulation | undefined {
  const text = bytes.length < LONGEST ? new TextDecoder().decode(bytes) : '';
  if (!/^\s*\{/.test(text) || !/"simulation"\s*:\s*"/.test(text)) return undefined;
  const given = attempt(() => parseJson(name, text));
  const { simulation: id, ...rest } = z.looseObject({ simulation: z.string() }).safeParse(given).data ?? {};
  if (id === undefined) return undefined;
  const simulation = sensorSimulations.get(id);
  // A file of readings may well name the simulation that they came from.
  if (Object.keys(rest).some((key) => key !== 'knobs' && key !== 'edges') && !simulation) return undefined;
  if (!simulation)
    throw new InputError(
      `${name}: there is no simulation ${quote(id)}; choose one of ${quoteList([...sensorSimulations.keys()])}`,
    );
  const { knobs, edges } = conforming(name, schemaOf(simulation), given);
  return { id, simulation, knobs, edges };
}
