import { useMemo, useState, type ReactNode } from 'react';
import { counted } from '../../data/errors';
import type { TwoViews } from '../../data/views/two-views';
import { bestFirst } from '../../tasks/ranking';
import { relations } from '../../tasks/relations';
import type { RelationResult, Relations } from '../../tasks/relations/types';
import { scoreRows, useContenders } from '../cells/contenders';
import { DataOrigin } from '../cells/DataOrigin';
import { Downloads } from '../cells/Downloads';
import { OwnScores } from '../cells/OwnScores';
import type { PanelProps } from '../cells/panel';
import { publishedRows } from '../cells/published';
import { ResultColumn } from '../cells/ResultColumn';
import { Scores } from '../cells/Scores';
import { showNumber } from '../format';
import { Pictures } from '../views/PictureView';
import { LINKS_LISTED, RankedLinks, type RankedLink } from '../views/RankedLinks';
import { rocPictures } from '../views/roc';
import { TrainingCurves } from '../views/TrainingCurves';
import { heatMaps, tradeOffs } from './pictures';
import { TwoGraphs } from './TwoGraphs';
import { useTwoScenes } from './use-two-scenes';

/** The likeliest links of one feature. The second view's are numbered after the first's. */
function partnersOf(
  { views: [first, second], links }: TwoViews,
  { p, score, interval }: RelationResult,
  node: number,
): RankedLink[] {
  const [rows, columns] = [first.features.length, second.features.length];
  const pairs =
    node < rows
      ? second.features.map((name, j) => ({ name, other: rows + j, at: node * columns + j }))
      : first.features.map((name, i) => ({ name, other: i, at: i * columns + node - rows }));
  return Array.from(bestFirst(pairs.map(({ at }) => score[at])).subarray(0, LINKS_LISTED), (place) => {
    const { name, other, at } = pairs[place];
    return {
      ends: [{ name, node: other }],
      p: p[at],
      interval: interval && [interval[0][at], interval[1][at]],
      note: links?.source.some((i, link) => i * columns + links.target[link] === at) ? 'known' : undefined,
    };
  });
}

function captionOf({ links, rivals }: TwoViews, result: RelationResult | undefined): string {
  if (!links) return 'Add a file of known links to score the methods. None of them trains on it.';
  const chance = rivals
    ? ''
    : ` Guessing has an AUC of 0.5 and an AP of ${showNumber(result?.metrics.chancePrecision, 2)}.`;
  return `On ${counted(links.source.length, 'known link')}; the best is bold.${chance}${result?.protocol ? ` Samples ${result.protocol}.` : ''}`;
}

export default function RelationPanel({ run, cell, source, children }: PanelProps<Relations>): ReactNode {
  const { data, result, baselines, trace, status, metrics } = run.state;
  const scene = useTwoScenes(data?.views);
  const [picked, setPicked] = useState<number>();
  const contenders = useContenders<RelationResult>(cell, result, baselines);
  const [maps, curves] = useMemo(
    () => [data ? heatMaps(data, contenders) : [], [...tradeOffs(contenders), ...rocPictures(contenders)]],
    [data, contenders],
  );
  if (!data) return status === 'loading' ? <div className="placeholder tall" /> : children;

  const [first, second] = data.views.map(({ features }) => features);
  const node = picked ?? (result && Math.floor(result.best[0] / second.length));
  const own = result?.pictures ?? [];
  return (
    <>
      <div className="overview">
        <div className="class-views" data-testid="views">
          <div className="maps" data-testid="maps">
            {typeof scene === 'string' ? (
              <div className="placeholder">{scene}</div>
            ) : (
              <TwoGraphs scene={scene} data={data} result={result} selected={node} onPick={setPicked} />
            )}
            <Pictures pictures={own.filter(({ isMain }) => isMain)} />
            {result && node !== undefined && (
              <RankedLinks
                title={`Partners of ${first.at(node) ?? second[node - first.length]}`}
                caption="Click any feature for its own."
                links={partnersOf(data, result, node)}
                onPick={setPicked}
              />
            )}
            <Pictures pictures={maps} />
          </div>
        </div>
        <ResultColumn
          scores={
            <Scores
              columns={
                data.rivals ? ['positiveAccuracy', 'chanceAccuracy', 'auc'] : ['auc', 'averagePrecision']
              }
              rows={[...scoreRows(contenders), ...publishedRows(cell, source)]}
              caption={captionOf(data, result)}
            />
          }
          buttons={<Downloads run={run} hasSamples={false} />}
        >
          <OwnScores metrics={metrics} />
        </ResultColumn>
      </div>
      <div className="diagnostics">
        <Pictures pictures={[...own.filter(({ isMain }) => !isMain), ...curves]} />
        <TrainingCurves trace={trace} />
      </div>
      {children}
      <DataOrigin source={source} summary={relations.describe(data)} />
    </>
  );
}
