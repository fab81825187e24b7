import { z } from 'zod';
import { InputError, quote } from '../data/errors';
import type { Method, Preset, Settings, SettingValue } from './method';

/** How a setting is shown. These fields pass into its JSON Schema. */
export type Label = {
  title: string;
  description: string;
  /** In the paper. */
  symbol?: string;
  /** Shown without unfolding the rest. */
  main?: boolean;
};

export interface SettingSchema extends Label {
  type: 'integer' | 'number' | 'boolean' | 'string';
  default: SettingValue;
  minimum?: number;
  maximum?: number;
  enum?: string[];
  /** For free text: what it must look like, in words. */
  form?: string;
  pattern?: string;
}

export type NumberSetting = z.ZodDefault<z.ZodNumber>;

export function integer(minimum: number, maximum: number, quick: number, label: Label): NumberSetting {
  return z.int().min(minimum).max(maximum).default(quick).meta(label);
}

export function real(minimum: number, maximum: number, quick: number, label: Label): NumberSetting {
  return z.number().min(minimum).max(maximum).default(quick).meta(label);
}

export function flag(quick: boolean, label: Label): z.ZodDefault<z.ZodBoolean> {
  return z.boolean().default(quick).meta(label);
}

/** The first option is the default. */
export function choice<const Option extends string>(
  options: readonly [Option, ...Option[]],
  label: Label,
): z.ZodType<Option> {
  return z
    .enum(options)
    .default(options[0] as never)
    .meta(label);
}

export function text(
  pattern: RegExp,
  quick: string,
  label: Label & { form: string },
): z.ZodDefault<z.ZodString> {
  return z.string().regex(pattern).default(quick).meta(label);
}

export function settingsSchema(method: Method): { properties: Record<string, SettingSchema> } {
  return z.toJSONSchema(method.settings, { io: 'input' }) as unknown as {
    properties: Record<string, SettingSchema>;
  };
}

export function describeRange(schema: Omit<SettingSchema, 'default'>): string {
  if (schema.enum) return `one of ${schema.enum.join(', ')}`;
  if (schema.form) return schema.form;
  if (schema.type === 'boolean') return 'true or false';
  return `${schema.type === 'integer' ? 'a whole number' : 'a number'} from ${schema.minimum} to ${schema.maximum}`;
}

function schemaOf(method: Method, name: string): SettingSchema {
  const { properties } = settingsSchema(method);
  if (Object.hasOwn(properties, name)) return properties[name];
  throw new InputError(
    `${method.id} has no setting ${quote(name)}; it has ${Object.keys(properties).join(', ')}`,
  );
}

/** A setting as typed, in its own type. Text that does not fit stays text, for `resolveSettings` to refuse. */
export function parseSetting(method: Method, name: string, typed: string): SettingValue {
  const { type } = schemaOf(method, name);
  if (type === 'boolean' && /^(true|false)$/i.test(typed)) return typed.toLowerCase() === 'true';
  const isNumeric =
    (type === 'integer' || type === 'number') && typed.trim() !== '' && Number.isFinite(Number(typed));
  return isNumeric ? Number(typed) : typed;
}

/** Every setting's value: the user's choices over the preset. */
export function resolveSettings(method: Method, preset: Preset, chosen: Settings): Settings {
  for (const [name, value] of Object.entries(chosen)) {
    const schema = schemaOf(method, name);
    if (method.settings.safeParse({ [name]: value }).success) continue;
    const shown = typeof value === 'string' ? quote(value) : value;
    throw new InputError(
      `The setting ${name} of ${method.id} must be ${describeRange(schema)}, not ${shown}`,
    );
  }
  return method.settings.parse({
    ...(preset === 'paper' ? method.paperPreset(chosen) : {}),
    ...chosen,
  }) as Settings;
}

/** What a method takes over from the settings of one that it stands beside, or replaces. */
export function inheritedSettings({ inherits = [] }: Pick<Method, 'inherits'>, settings: Settings): Settings {
  const taken = Object.entries(settings).filter(([name]) => inherits.includes(name));
  return { ...sharedSettings(settings), ...Object.fromEntries(taken) };
}

/** The settings that decide the split, which methods must share to be compared. */
export function sharedSettings({ protocol }: Settings): Settings {
  return protocol === undefined ? {} : { protocol };
}
