// The notebooks that the dropped files can be opened as.
import type { ReactNode } from 'react';
import { methodById } from '../../methods/registry';
import type { Inspection } from '../../notebook/inspect/inspect';
import type { DynamicsData } from '../../tasks/dynamics/types';
import { describeData } from '../cells/edits';
import type { Import } from './dropped';
import { ownNotebook, savedModelNotebook, starterNotebook, type OwnData } from './notebook';
import { suggestedMethods } from './suggestions';

interface OfferProps {
  current: Import;
  inspection: Inspection;
  onOpen: (make: () => Promise<OwnData>) => void;
}

export function MethodOffer({ current, inspection, onOpen }: OfferProps): ReactNode {
  const [best] = suggestedMethods(inspection);
  const fitting = inspection.methods
    .filter(({ refusal }) => !refusal)
    .toSorted((a, b) => Number(b.id === best) - Number(a.id === best));
  const refused = inspection.methods.filter(({ refusal }) => refusal);
  const series = inspection.task === 'dynamics' && (inspection.data as DynamicsData | undefined)?.series;
  return (
    <div role="group" aria-label="Methods that fit">
      <h3>Choose a method</h3>
      <div className="buttons">
        {fitting.map(({ id }, i) => (
          <button
            key={id}
            className={i === 0 ? 'primary' : undefined}
            onClick={() => onOpen(() => ownNotebook(current, inspection, id))}
          >
            {methodById(id).title}
          </button>
        ))}
        {series && (
          <button onClick={() => onOpen(() => starterNotebook(current, inspection, series.targets[0]))}>
            Write equations for it
          </button>
        )}
      </div>
      {refused.length > 0 && (
        <details>
          <summary>Why not the others</summary>
          <ul>
            {refused.map(({ id, refusal }) => (
              <li key={id}>
                {methodById(id).title}: {refusal}
              </li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}

/** Without data, it can be opened on the catalog set that it was trained on. */
export function SavedModelOffer({ current, inspection, onOpen }: OfferProps): ReactNode {
  if (!inspection.saved) return undefined;
  const { method, source } = inspection.saved;
  const isAlone = current.files.length === 1;
  const canOpen = isAlone ? source?.kind === 'catalog' : inspection.summary !== undefined;
  return (
    <div role="group" aria-label="Saved model">
      <p>
        A saved model: {methodById(method).title}
        {source && `, trained on ${describeData({ source })}`}.
        {isAlone && ' Add the files that it is to answer.'}
      </p>
      {canOpen && (
        <button
          className="primary"
          onClick={() => onOpen(() => savedModelNotebook(current, inspection, method))}
        >
          {isAlone ? 'Open it on that data' : 'Predict without training'}
        </button>
      )}
    </div>
  );
}
