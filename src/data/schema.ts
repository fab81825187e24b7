// Checks of the documents that Credence itself defines, such as notebooks and saved models.
import { z } from 'zod';
import { InputError } from './errors';

/** JSON has no NaN, and writes null for it. */
export const numberOrGap = z
  .number()
  .nullable()
  .transform((value) => value ?? NaN);

/** The value as the schema gives it, or a refusal that names its first fault. `origin` names the document. */
export function conforming<T>(origin: string, schema: z.ZodType<T>, value: unknown): T {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new InputError(`${origin}, at ${path.join('.') || 'the top'}: ${message}`);
}

/** Nothing, if the value has no whole-number version, or is not of the `format` that is named. */
export function versionOf(value: unknown, format?: string): number | undefined {
  const heading = z.object({ version: z.int(), ...(format !== undefined && { format: z.literal(format) }) });
  return heading.safeParse(value).data?.version;
}

export function assertNotNewer(origin: string, version: number, newest: number): void {
  if (version > newest)
    throw new InputError(
      `${origin}: version ${version} comes from a newer Credence; this one reads up to ${newest}`,
    );
}
