import { useCallback, useMemo, useState, type ReactNode } from 'react';
import { counted } from '../../data/errors';
import { hasEdge } from '../../data/graph';
import { linkPrediction } from '../../tasks/link-prediction';
import type { LinkPrediction, LinkResult, ScoredPairs } from '../../tasks/link-prediction/types';
import type { Picture } from '../../tasks/pictures';
import { bestFirst } from '../../tasks/ranking';
import { curvesOf, scoreRows, useContenders, type Contender } from '../cells/contenders';
import { Downloads } from '../cells/Downloads';
import { OwnScores } from '../cells/OwnScores';
import type { PanelProps } from '../cells/panel';
import { publishedRows } from '../cells/published';
import { ResultColumn } from '../cells/ResultColumn';
import { Scores } from '../cells/Scores';
import { featureWords, NodeSummary } from '../views/graph/NodeSummary';
import { drawableOf, useScene } from '../views/graph/use-scene';
import { Pictures } from '../views/PictureView';
import { LINKS_LISTED, RankedLinks, type RankedLink } from '../views/RankedLinks';
import { rocPictures } from '../views/roc';
import { TrainingCurves } from '../views/TrainingCurves';
import { useAnswer } from '../worker/use-answer';
import { LinkMaps } from './LinkMaps';

function rejectionPictures(contenders: readonly Contender<LinkResult>[]): Picture[] {
  const layers = curvesOf(contenders, ({ rejection }) => rejection);
  const caption =
    'The AUC if each method answers only the pairs that it is surest of. It rises to the left only if the doubt is well placed.';
  return layers.length > 0
    ? [
        {
          title: 'Rejection curve',
          xLabel: 'share of pairs answered',
          yLabel: 'AUC',
          caption,
          frames: [{ layers }],
        },
      ]
    : [];
}

function rankedLink(
  ids: readonly string[],
  { p, interval }: ScoredPairs,
  at: number,
  nodes: number[],
): RankedLink {
  return {
    ends: nodes.map((node) => ({ name: ids[node], node })),
    p: p[at],
    interval: interval && [interval[0][at], interval[1][at]],
  };
}

export default function LinkPanel({ run, cell, source, children }: PanelProps<LinkPrediction>): ReactNode {
  const { data, split, result, baselines, trace, status, metrics } = run.state;
  const scene = useScene(data && drawableOf(data));
  const [picked, setPicked] = useState<number>();
  const chosen = picked ?? result?.best.source.at(0) ?? 0;
  const look = useAnswer(
    result?.effort === 'full' ? run.worker : undefined,
    useCallback((worker) => worker.linksOf(chosen), [chosen]),
  );
  const contenders = useContenders<LinkResult>(cell, result, baselines);
  const pictures = useMemo(
    () => [...(result?.pictures ?? []), ...rocPictures(contenders), ...rejectionPictures(contenders)],
    [result, contenders],
  );
  const candidates = useMemo(() => {
    if (!look || !data || !split) return [];
    return [...bestFirst(look.links.score)]
      .filter((other) => other !== look.node && !hasEdge(split.training, look.node, other))
      .slice(0, LINKS_LISTED)
      .map((other) => ({
        ...rankedLink(data.ids, look.links, other, [other]),
        note: hasEdge(data.graph, look.node, other) ? 'a hidden edge' : undefined,
      }));
  }, [look, data, split]);
  if (!data || !split) return status === 'loading' ? <div className="placeholder tall" /> : children;

  const { ids } = data;
  const hidden = split.heldOut.links.source.length;
  const caption =
    hidden === 0
      ? 'Nothing is hidden, so there is nothing to score.'
      : `On ${counted(hidden, 'hidden edge')} and ${counted(split.heldOut.nonLinks.source.length, 'other pair')}; the best is bold. Guessing has an AUC of 0.5.${split.protocol ? ` Protocol ${split.protocol}.` : ''}`;
  const best = result?.best;
  return (
    <>
      <div className="overview">
        <div className="class-views" data-testid="views">
          {typeof scene === 'string' ? (
            <div className="placeholder">{scene}</div>
          ) : (
            <LinkMaps scene={scene} ids={ids} split={split} result={result} look={look} onPick={setPicked} />
          )}
          <section className="node-card" aria-label="The chosen node">
            {look && (
              <RankedLinks
                title={`Candidates for ${ids[look.node]}`}
                caption="Click any node for its own."
                links={candidates}
                onPick={setPicked}
              />
            )}
            <Pictures pictures={look?.pictures} />
            <Pictures pictures={pictures.filter(({ isMain }) => isMain)} />
          </section>
        </div>
        <ResultColumn
          scores={
            <Scores
              columns={['auc', 'averagePrecision', 'brier']}
              rows={[...scoreRows(contenders), ...publishedRows(cell, source)]}
              caption={caption}
            />
          }
          buttons={<Downloads run={run} hasSamples={false} />}
        >
          {best && (
            <RankedLinks
              title={data.pairs ? 'The likeliest of your pairs' : 'The likeliest missing links'}
              caption="Probabilities are for a pair drawn from equally many links and non-links. Real links are rarer."
              links={Array.from(best.source.subarray(0, LINKS_LISTED), (node, at) =>
                rankedLink(ids, best, at, [node, best.target[at]]),
              )}
              onPick={setPicked}
            />
          )}
          <OwnScores metrics={metrics} />
        </ResultColumn>
      </div>
      <div className="diagnostics">
        <Pictures pictures={pictures.filter(({ isMain }) => !isMain)} />
        <TrainingCurves trace={trace} />
      </div>
      {children}
      <NodeSummary
        source={source}
        data={data}
        summary={linkPrediction.describe(data)}
        columns={['features that are not 0']}
        cellsOf={(node) => [featureWords(data.features, node)]}
      />
    </>
  );
}
