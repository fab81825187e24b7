import type { ReactNode } from 'react';
import type { FileLog } from '../../data/table/sheet';
import { tasks } from '../../methods/registry';
import type { Task } from '../../tasks/task';
import { ColumnsField } from '../controls/ColumnsField';
import { Field } from '../controls/Field';
import type { Import } from './dropped';

interface TaskFieldsProps {
  task: Task;
  logs: readonly FileLog[];
  current: Import;
  onChange: (next: Import) => void;
}

/** What the dropped files are for, and which of their columns to predict. */
export function TaskFields({ task, logs, current, onChange }: TaskFieldsProps): ReactNode {
  const valued = logs.find(
    ({ role, guesses }) =>
      role === 'nodes' || role === 'molecules' || (role === 'series' && guesses.layout === 'wide'),
  )?.preview;
  const hasOneTarget = task.roles.required.includes('nodes') || task.id === 'molecule-property';
  const guessed = valued?.header.filter((_, j) => valued.uses[j] === 'target') ?? [];
  return (
    <div className="fields">
      <Field
        schema={{
          type: 'string',
          title: 'Task',
          description: 'What the files are for.',
          enum: tasks.map(({ id }) => id),
        }}
        labels={Object.fromEntries(tasks.map(({ id, title }) => [id, title]))}
        value={task.id}
        onChange={(id) =>
          onChange({
            task: String(id),
            target: [],
            controls: [],
            files: current.files.map((file) => ({ ...file, role: undefined })),
          })
        }
      />
      {hasOneTarget && valued ? (
        <Field
          schema={{
            type: 'string',
            title: 'Target column',
            description: 'Its empty cells are predicted. Any columns marked as features help.',
            enum: [...new Set([current.target[0] ?? guessed[0] ?? '', ...valued.header])],
          }}
          labels={{}}
          value={current.target[0] ?? guessed[0] ?? ''}
          onChange={(name) => onChange({ ...current, target: name ? [String(name)] : [] })}
        />
      ) : (
        !hasOneTarget &&
        !task.isWithoutTarget &&
        (['target', 'controls'] as const).map((part) => (
          <ColumnsField
            key={part}
            part={part}
            names={current[part]}
            onChange={(names) => onChange({ ...current, [part]: names })}
          />
        ))
      )}
    </div>
  );
}
