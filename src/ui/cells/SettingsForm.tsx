import type { ReactNode } from 'react';
import type { Method } from '../../methods/method';
import { methodById, methods } from '../../methods/registry';
import {
  inheritedSettings,
  resolveSettings,
  settingsSchema,
  type SettingSchema,
} from '../../methods/settings';
import type { RunCell } from '../../notebook/document';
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

interface SettingsFormProps {
  cell: RunCell;
  method: Method;
  /** The share that is held out when the cell names none. */
  usualHoldout: number;
  onChange: (cell: RunCell) => void;
}

export function SettingsForm({ cell, method, usualHoldout, onChange }: SettingsFormProps): ReactNode {
  const values = resolveSettings(method, cell.preset, cell.settings);
  const peers = methods.filter(({ task }) => task === method.task);
  const settingFields = (main: boolean): ReactNode =>
    Object.entries(settingsSchema(method).properties)
      .filter(([, schema]) => Boolean(schema.main) === main)
      .map(([name, schema]) => (
        <Field
          key={name}
          schema={schema}
          value={values[name]}
          onChange={(value) => onChange({ ...cell, settings: { ...cell.settings, [name]: value } })}
        />
      ));
  const runField = (name: keyof typeof RUN_FIELDS): ReactNode => (
    <Field
      schema={RUN_FIELDS[name]}
      value={cell[name] ?? usualHoldout}
      onChange={(value) => onChange({ ...cell, [name]: value })}
    />
  );
  const switchMethod = (id: string): void =>
    onChange({
      ...cell,
      method: id,
      settings: inheritedSettings(methodById(id), cell.settings),
      baselines: cell.baselines.map((baseline) => (baseline === id ? cell.method : baseline)),
    });

  if (cell.trained)
    return (
      <section className="settings" aria-label="Settings">
        <p className="buttons">
          <span>The saved model {cell.trained.name} answers, with its own settings.</span>
          <button onClick={() => onChange({ ...cell, trained: undefined })}>
            Train on this data instead
          </button>
        </p>
        <div className="fields">
          {method.task.id !== 'relations' && runField('holdout')}
          {runField('backend')}
        </div>
      </section>
    );
  return (
    <section className="settings" aria-label="Settings">
      <div className="fields">
        {settingFields(true)}
        {method.task.id !== 'relations' && runField('holdout')}
      </div>
      <details>
        <summary>More settings</summary>
        <div className="fields">
          <Field
            schema={{
              type: 'string',
              enum: peers.map(({ id }) => id),
              title: 'Method',
              description: 'The one whose posterior is drawn.',
            }}
            labels={Object.fromEntries(peers.map(({ id, title }) => [id, title]))}
            value={cell.method}
            onChange={(id) => switchMethod(String(id))}
          />
          {runField('preset')}
          {runField('seed')}
          {runField('backend')}
          {settingFields(false)}
        </div>
      </details>
    </section>
  );
}
