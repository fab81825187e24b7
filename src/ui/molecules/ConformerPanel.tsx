import { useCallback, useMemo, useState, type FormEvent, type ReactNode } from 'react';
import { conformers, moleculesOnShow } from '../../tasks/conformers';
import type { ConformerResult, Conformers } from '../../tasks/conformers/types';
import { scoreRows, useContenders } from '../cells/contenders';
import { DataOrigin } from '../cells/DataOrigin';
import { Downloads } from '../cells/Downloads';
import type { PanelProps } from '../cells/panel';
import { ResultColumn } from '../cells/ResultColumn';
import { Scores } from '../cells/Scores';
import { Picker } from '../controls/Picker';
import { ErrorLine } from '../views/messages';
import { Pictures } from '../views/PictureView';
import { TrainingCurves } from '../views/TrainingCurves';
import { useAnswer } from '../worker/use-answer';
import type { RunHandle } from '../worker/use-run';
import { Films } from './Films';
import { Fragments } from './Fragments';
import { bondPictures } from './pictures';
import { UNTURNED } from './projection';

/** A place among the molecules on show, or a SMILES string. Another round draws another sample. */
interface Request {
  subject: number | string;
  round: number;
}

export default function ConformerPanel({ run, cell, source, children }: PanelProps<Conformers>): ReactNode {
  const { data, split, result, baselines, trace, status } = run.state;
  const contenders = useContenders<ConformerResult>(cell, result, baselines);
  const [latest, setLatest] = useState<Request & { split: unknown }>();
  // Another split offers other molecules.
  const request = latest?.split === split ? latest : undefined;
  const setRequest = (next: Request): void => setLatest({ ...next, split });
  const [typed, setTyped] = useState('');
  const [turn, onTurn] = useState(UNTURNED);
  // The answer is asked for again once the baselines can give theirs.
  const isDone = status === 'done';
  const answer = useAnswer(
    run.worker,
    useCallback(
      async (worker: NonNullable<RunHandle['worker']>) =>
        request && { request, isDone, looks: await worker.watchMolecule(request.subject, request.round) },
      [request, isDone],
    ),
  );
  const lengths = useMemo(() => bondPictures(contenders), [contenders]);
  if (!data || !split) return status === 'loading' ? <div className="placeholder tall" /> : children;

  const asked = typeof answer?.looks === 'object' ? answer.looks : undefined;
  const looks = contenders.flatMap(({ title, result: own }) => {
    const look = asked ? asked[title] : own?.look;
    return look ? [{ title, ...look }] : [];
  });
  const masked = looks.find(({ forward }) => forward);
  const offered = moleculesOnShow(data, split).map(
    ({ name }, i) => `${i + 1}. ${name}${i < split.heldOut.length ? '' : ' (query)'}`,
  );
  const { subject = 0, round = 0 } = request ?? {};
  const onSubmit = (event: FormEvent): void => {
    event.preventDefault();
    if (typed.trim()) setRequest({ subject: typed.trim(), round: 0 });
  };
  const shownKey = `${looks.at(0)?.film.molecule.name} ${asked && answer?.request.round}`;
  return (
    <>
      <div className="overview">
        <div data-testid="views">
          {run.worker && (
            <form className="toolbar molecule-choice" onSubmit={onSubmit}>
              <Picker
                label="Molecule"
                names={typeof subject === 'string' ? [...offered, subject] : offered}
                value={typeof subject === 'string' ? offered.length : subject}
                onChange={(place) => place < offered.length && setRequest({ subject: place, round: 0 })}
              />
              <input
                aria-label="SMILES"
                placeholder="or type SMILES: CC(=O)OCC"
                spellCheck={false}
                autoCapitalize="off"
                value={typed}
                onChange={(event) => setTyped(event.target.value)}
              />
              <div className="buttons">
                <button disabled={!result}>Shape it</button>
                <button
                  type="button"
                  disabled={!result}
                  onClick={() => setRequest({ subject, round: round + 1 })}
                >
                  Sample again
                </button>
              </div>
            </form>
          )}
          {typeof answer?.looks === 'string' && <ErrorLine>{answer.looks}</ErrorLine>}
          {looks.length > 0 ? (
            <Films key={shownKey} films={looks} isNew={asked !== undefined} turn={turn} onTurn={onTurn} />
          ) : (
            <div className="placeholder">The first shape comes after the first steps of training.</div>
          )}
        </div>
        <ResultColumn
          scores={
            <Scores
              columns={['matchingRecall', 'coverageRecall', 'bondError', 'diverged']}
              rows={scoreRows(contenders)}
              caption={
                split.heldOut.length === 0
                  ? 'Nothing is held out, so no shape is scored.'
                  : `${result?.protocol ?? 'Scored when training ends'}. A mirror image counts as the same shape.`
              }
            />
          }
          buttons={<Downloads run={run} hasSamples={false} />}
        />
      </div>
      {masked?.forward && (
        <Fragments
          key={shownKey}
          molecule={masked.film.molecule}
          positions={
            masked.film.molecule.positions ?? masked.film.moments[masked.film.moments.length - 1].positions
          }
          forward={masked.forward}
          turn={turn}
          onTurn={onTurn}
        />
      )}
      <div className="diagnostics">
        <Pictures pictures={[...lengths, ...(result?.pictures ?? [])]} />
        <TrainingCurves trace={trace} />
      </div>
      {children}
      <DataOrigin source={source} summary={conformers.describe(data)} />
    </>
  );
}
