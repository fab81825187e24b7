// A series may be a short JSON text that names a simulated plant, in place of a file of readings.
import { z } from 'zod';
import { InputError, quote, quoteList } from '../../data/errors';
import { plants, type Plant, type PlantKnobs } from '../../data/series/plants';
import { conforming } from '../../data/schema';
import type { SourceFile } from '../../data/source-file';
import { parseJson } from '../../data/text/json';

const LONGEST = 1000;
const plantFile = z.strictObject({
  plant: z.string(),
  rows: z.int().optional(),
  noiseVariance: z.number().optional(),
});

export function plantIn({
  name,
  bytes,
}: SourceFile): { id: string; plant: Plant; knobs: PlantKnobs } | undefined {
  const text = bytes.length < LONGEST ? new TextDecoder().decode(bytes) : '';
  if (!/^\s*\{[^[]*"plant"\s*:\s*"[^[]*$/.test(text)) return undefined;
  const data = conforming(name, plantFile, parseJson(name, text));
  const plant = plants.get(data.plant);
  if (!plant)
    throw new InputError(
      `${name}: there is no plant ${quote(data.plant)}; choose one of ${quoteList([...plants.keys()])}`,
    );
  const [rows, noiseVariance] = (['rows', 'noiseVariance'] as const).map((key) => {
    const { value, minimum, maximum } = plant.knobs[key];
    const chosen = data[key] ?? value;
    if (chosen >= minimum && chosen <= maximum) return chosen;
    throw new InputError(`${name}, at ${key}: it must be from ${minimum} to ${maximum}, not ${chosen}`);
  });
  return { id: data.plant, plant, knobs: { rows, noiseVariance } };
}
