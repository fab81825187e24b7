import { useMemo, useState, type ReactNode } from 'react';
import { counted } from '../../data/errors';
import { nodeClassification } from '../../tasks/node-classification';
import { scoredLabels } from '../../tasks/node-classification/assess';
import { labelledNodes, overlaid } from '../../tasks/node-classification/labels';
import type { ClassResult, ClassSplit, NodeClassification } from '../../tasks/node-classification/types';
import { useContenders, type Contender } from '../cells/contenders';
import { Downloads } from '../cells/Downloads';
import { OwnScores } from '../cells/OwnScores';
import type { PanelProps } from '../cells/panel';
import { publishedRows } from '../cells/published';
import { ResultColumn } from '../cells/ResultColumn';
import { Scores, type ScoreRow } from '../cells/Scores';
import { featureWords, NodeSummary } from '../views/graph/NodeSummary';
import { drawableOf, useScene } from '../views/graph/use-scene';
import { Pictures } from '../views/PictureView';
import { TrainingCurves } from '../views/TrainingCurves';
import { ClassMaps } from './ClassMaps';
import type { Shown } from './colourings';
import { NodeCard } from './NodeCard';
import { PairList } from './PairList';
import { filmScores, trustPictures } from './pictures';

function rowOf({ title, result }: Contender<ClassResult>): ScoreRow {
  return {
    title,
    metrics: result && { ...result.metrics, classLogLikelihood: result.metrics.logLikelihood },
  };
}

export default function ClassPanel({
  run,
  cell,
  source,
  children,
}: PanelProps<NodeClassification>): ReactNode {
  const { data, result, baselines, trace, status, metrics, split: trained } = run.state;
  const scene = useScene(data && drawableOf(data));
  const [picked, setPicked] = useState<number[]>([]);
  // A new run starts without pins.
  const [pins, setPins] = useState<{ over: ClassSplit; split: ClassSplit }>();
  const split = pins?.over === trained ? pins?.split : trained;
  const labels = useMemo(
    () =>
      data && split && { data, known: overlaid(split.known, split.pinned), truth: scoredLabels(data, split) },
    [data, split],
  );
  const shown = useMemo((): Shown | undefined => labels && { ...labels, result }, [labels, result]);
  const contenders = useContenders<ClassResult>(cell, result, baselines);
  const pictures = useMemo(
    () =>
      shown
        ? [...(result?.pictures ?? []), ...filmScores(shown), ...trustPictures(contenders, shown.truth)]
        : [],
    [shown, result, contenders],
  );
  if (!shown || !split || !trained)
    return status === 'loading' ? <div className="placeholder tall" /> : children;

  const node = picked.at(-1);
  const pick = (next: number): void => setPicked(node === undefined || node === next ? [next] : [node, next]);
  const predictWith = (next: ClassSplit): void => {
    setPins({ over: trained, split: next });
    void run.worker?.setSplit(next);
  };
  const pin = (at: number, label: number): void =>
    predictWith({ ...split, pinned: (split.pinned ?? split.known.map(() => -1)).with(at, label) });
  const [pinCount, scored] = [split.pinned ?? new Int32Array(), shown.truth].map(
    (some) => labelledNodes(some).length,
  );
  const caption =
    scored === 0
      ? 'Nothing is hidden, so there is nothing to score.'
      : `On ${counted(scored, 'hidden label')}; the best is bold.${result?.protocol ? ` Protocol ${result.protocol}.` : ''}`;

  return (
    <>
      <div className="overview">
        <div className="class-views" data-testid="views">
          <Pictures pictures={pictures.filter(({ isMain }) => isMain)} />
          {typeof scene === 'string' ? (
            <div className="placeholder">{scene}</div>
          ) : (
            <ClassMaps
              scene={scene}
              shown={shown}
              baselines={contenders.slice(1)}
              selected={node}
              onPick={pick}
            />
          )}
          {node !== undefined && (
            <NodeCard
              shown={shown}
              nodes={picked}
              worker={run.worker}
              isTrained={status === 'solving' || status === 'done'}
              pinned={split.pinned?.[node] ?? -1}
              onPin={result?.takesPins && run.worker ? (label) => pin(node, label) : undefined}
            />
          )}
        </div>
        <ResultColumn
          scores={
            <Scores
              columns={[
                'accuracy',
                result && 'graphAccuracy' in result.metrics ? 'graphAccuracy' : 'subgraphAccuracy',
                'classLogLikelihood',
                'calibrationError',
              ]}
              rows={[...contenders.map(rowOf), ...(pinCount > 0 ? [] : publishedRows(cell, source))]}
              caption={caption}
            />
          }
          buttons={
            <>
              <Downloads run={run} hasSamples={result?.hasSamples ?? false} />
              {pinCount > 0 && (
                <button onClick={() => predictWith(trained)}>Remove {counted(pinCount, 'pin')}</button>
              )}
            </>
          }
        >
          <OwnScores metrics={metrics} />
        </ResultColumn>
      </div>
      <div className="diagnostics">
        {result?.lists?.map((list) => (
          <PairList key={list.name} list={list} ids={shown.data.ids} onPick={pick} />
        ))}
        <Pictures pictures={pictures.filter(({ isMain }) => !isMain)} />
        <TrainingCurves trace={trace} />
      </div>
      {children}
      <NodeSummary
        source={source}
        data={shown.data}
        summary={nodeClassification.describe(shown.data)}
        columns={[shown.data.target, 'features that are not 0']}
        cellsOf={(at) => [
          shown.data.classes[shown.data.labels[at]] ?? 'empty',
          featureWords(shown.data.features, at),
        ]}
      />
    </>
  );
}
