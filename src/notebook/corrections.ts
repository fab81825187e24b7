// The corrections of a reading, as the form and the flags present them.
import { z } from 'zod';
import { InputError, quote } from '../data/errors';
import { readingSchema, type Reading } from '../data/reading';
import { describeRange, type SettingSchema } from '../methods/settings';

export type Correction = keyof Reading;

export const CORRECTIONS = z.toJSONSchema(readingSchema).properties as unknown as Record<
  Correction,
  Omit<SettingSchema, 'default'>
>;

/** What people type for a choice. */
const SYNONYMS: Partial<Record<Correction, Map<string, string>>> = {
  separator: new Map(
    Object.entries({ ',': 'comma', ';': 'semicolon', '\t': 'tab', '\\t': 'tab', '|': 'bar', ' ': 'space' }),
  ),
  decimal: new Map(Object.entries({ '.': 'point', ',': 'comma' })),
  header: new Map(Object.entries({ none: '0', no: '0' })),
};

export function parseCorrection(name: Correction, typed: string): Reading {
  const schema = CORRECTIONS[name];
  const text = SYNONYMS[name]?.get(typed) ?? typed;
  const { data } = readingSchema.safeParse({
    [name]: schema.type === 'string' ? text : Number(text.trim() || NaN),
  });
  if (data) return data;
  const allowed = schema.enum ? `It is ${describeRange(schema)}.` : schema.description;
  throw new InputError(`${quote(typed)} is no choice for --${name}. ${allowed}`);
}
