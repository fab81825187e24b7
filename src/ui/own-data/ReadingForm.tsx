import { useId, useState, type ReactNode } from 'react';
import { attempt } from '../../data/errors';
import type { Reading } from '../../data/reading';
import type { FileLog } from '../../data/table/sheet';
import { CORRECTIONS, parseCorrection, type Correction } from '../../notebook/corrections';

const FOR_TEXT: Correction[] = ['separator', 'decimal', 'encoding'];
const FOR_EDGES: Correction[] = ['layout', 'ends', 'weight', 'negative', 'threshold'];
const BY_ROLE: Partial<Record<string, Correction[]>> = {
  edges: FOR_EDGES,
  edges1: FOR_EDGES,
  edges2: FOR_EDGES,
  pairs: ['ends'],
  sites: ['id'],
  covariates: ['missing', 'time', 'dates', 'id'],
  links: ['ends'],
  rivals: ['ends'],
  view1: ['id', 'missing'],
  view2: ['id', 'missing'],
  nodes: ['id', 'missing'],
  molecules: ['id', 'missing'],
  queries: ['id'],
  series: ['missing', 'time', 'dates', 'layout', 'id', 'recording'],
};

function correctionsFor({ role, parts, guesses, format }: FileLog): Correction[] {
  return [
    ...(parts.length > 0 ? (['part'] as const) : []),
    ...(guesses.separator || !format ? FOR_TEXT : []),
    ...(guesses.separator || guesses.header !== undefined ? (['header'] as const) : []),
    ...(BY_ROLE[role] ?? []),
    ...(guesses.neighbours ? (['neighbours'] as const) : []),
  ];
}

function choicesFor(name: Correction, { role, parts, preview }: FileLog): string[] | undefined {
  if (name === 'part') return parts;
  if (name === 'layout') return role === 'series' ? ['wide', 'long'] : ['list', 'matrix', 'coordinates'];
  if (name === 'id' || name === 'time' || name === 'weight' || name === 'recording')
    return [...new Set([...(preview?.header ?? []), 'none'])];
  return CORRECTIONS[name].enum;
}

/** An empty box or choice leaves it to the guess, which is shown in its place. */
function CorrectionField({
  name,
  log,
  value,
  onChange,
}: {
  name: Correction;
  log: FileLog;
  value: string;
  onChange: (change: Reading) => void;
}): ReactNode {
  const id = useId();
  const [isWrong, setIsWrong] = useState(false);
  const { title, description } = CORRECTIONS[name];
  const choices = choicesFor(name, log);
  const guess = value === '' && log.guesses[name] !== undefined ? `guessed: ${log.guesses[name]}` : 'not set';
  const commit = (text: string): void => {
    const change = text === '' ? { [name]: undefined } : attempt(() => parseCorrection(name, text));
    setIsWrong(!change);
    if (change && text !== value) onChange(change);
  };
  const shared = { id, 'aria-describedby': `${id}-help` };
  return (
    <div className="field">
      <label htmlFor={id}>{title}</label>
      {choices ? (
        <select {...shared} value={value} onChange={(event) => commit(event.target.value)}>
          <option value="">{guess}</option>
          {choices.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <input
          {...shared}
          defaultValue={value}
          placeholder={guess}
          aria-invalid={isWrong}
          onBlur={(event) => commit(event.target.value.trim())}
          onKeyDown={(event) => event.key === 'Enter' && commit(event.currentTarget.value.trim())}
        />
      )}
      <small id={`${id}-help`} role={isWrong ? 'alert' : undefined}>
        {description}
      </small>
    </div>
  );
}

export function ReadingForm({
  logs,
  reading,
  onChange,
}: {
  logs: readonly FileLog[];
  reading: Reading;
  onChange: (next: Reading) => void;
}): ReactNode {
  const fields = new Map(logs.flatMap((log) => correctionsFor(log).map((name) => [name, log] as const)));
  return (
    <div className="fields">
      {[...fields].map(([name, log]) => (
        <CorrectionField
          key={name}
          name={name}
          log={log}
          value={String(reading[name] ?? '')}
          onChange={(change) => onChange({ ...reading, ...change })}
        />
      ))}
    </div>
  );
}
