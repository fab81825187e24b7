// The fields that a run and each row of a comparison have in common.
import type { ReactNode } from 'react';
import type { Settings } from '../../methods/method';
import { methodById, methods } from '../../methods/registry';
import { resolveSettings, settingsSchema, type SettingSchema } from '../../methods/settings';
import type { CompareEntry } from '../../notebook/document';
import { Field } from '../controls/Field';

export const RUN_FIELDS = {
  holdout: {
    type: 'number',
    minimum: 0,
    maximum: 0.99,
    title: 'Hidden share',
    description: 'The share of known values that is hidden and scored.',
  },
  preset: {
    type: 'string',
    enum: ['quick', 'paper'],
    title: 'Preset',
    description: 'Quick answers in seconds; paper follows the authors and may take minutes.',
  },
  seed: {
    type: 'integer',
    minimum: 0,
    maximum: 2 ** 32,
    title: 'Seed',
    description: 'Decides the split and every random draw.',
  },
  backend: {
    type: 'string',
    enum: ['auto', 'webgpu', 'wasm'],
    title: 'Back end',
    description: 'Auto takes your GPU unless the CPU is faster.',
  },
} satisfies Record<string, Omit<SettingSchema, 'default'>>;

interface MethodFieldProps {
  id: string;
  description: string;
  onChange: (id: string) => void;
}

/** Picks among the methods of the same task. */
export function MethodField({ id, description, onChange }: MethodFieldProps): ReactNode {
  const { task } = methodById(id);
  const titles = Object.fromEntries(
    methods.filter((peer) => peer.task === task).map((peer) => [peer.id, peer.title]),
  );
  return (
    <Field
      schema={{ type: 'string', enum: Object.keys(titles), title: 'Method', description }}
      labels={titles}
      value={id}
      onChange={(next) => onChange(String(next))}
    />
  );
}

interface SettingFieldsProps {
  entry: CompareEntry;
  /** Only the main settings, or only the others. Without it, all are shown. */
  areMain?: boolean;
  onChange: (settings: Settings) => void;
}

export function SettingFields({ entry, areMain, onChange }: SettingFieldsProps): ReactNode {
  const method = methodById(entry.method);
  const values = resolveSettings(method, entry.preset, entry.settings);
  return Object.entries(settingsSchema(method).properties)
    .filter(([, { main }]) => areMain === undefined || Boolean(main) === areMain)
    .map(([name, schema]) => (
      <Field
        key={name}
        schema={schema}
        value={values[name]}
        onChange={(value) => onChange({ ...entry.settings, [name]: value })}
      />
    ));
}
