import type { ReactNode } from 'react';
import type { Method } from '../../methods/method';
import { methodById } from '../../methods/registry';
import { inheritedSettings } from '../../methods/settings';
import type { RunCell } from '../../notebook/document';
import { Field } from '../controls/Field';
import { MethodField, RUN_FIELDS, SettingFields } from './method-fields';

interface SettingsFormProps {
  cell: RunCell;
  method: Method;
  /** The share that is held out when the cell names none. */
  usualHoldout: number;
  onChange: (cell: RunCell) => void;
}

export function SettingsForm({ cell, method, usualHoldout, onChange }: SettingsFormProps): ReactNode {
  const settingFields = (areMain: boolean): ReactNode => (
    <SettingFields entry={cell} areMain={areMain} onChange={(settings) => onChange({ ...cell, settings })} />
  );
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
          <MethodField
            id={cell.method}
            description="The one whose posterior is drawn."
            onChange={switchMethod}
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
