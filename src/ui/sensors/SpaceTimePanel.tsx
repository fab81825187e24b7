import { useMemo, type ReactNode } from 'react';
import { counted } from '../../data/errors';
import { spaceTime } from '../../tasks/space-time';
import type { SpaceTime, SpaceTimeResult } from '../../tasks/space-time/types';
import { useContenders } from '../cells/contenders';
import { DataOrigin } from '../cells/DataOrigin';
import type { PanelProps } from '../cells/panel';
import { Pictures } from '../views/PictureView';
import { TrainingCurves } from '../views/TrainingCurves';
import { useHidden } from '../views/use-hidden';
import { SensorScores } from './SensorScores';
import { SpaceTimeViews } from './SpaceTimeViews';
import { useSiteScene } from './use-site-scene';

export default function SpaceTimePanel({ run, cell, source, children }: PanelProps<SpaceTime>): ReactNode {
  const { data, split, result, baselines, trace, status } = run.state;
  const scene = useSiteScene(data?.layout);
  const hidden = useHidden(split, run.worker);
  const contenders = useContenders<SpaceTimeResult>(cell, result, baselines);
  const scored = useMemo(
    () => data?.values.filter((value, at) => hidden.heldOut?.[at] && !Number.isNaN(value)).length ?? 0,
    [data, hidden.heldOut],
  );
  if (!data || !split) return status === 'loading' ? <div className="placeholder tall" /> : children;
  const protocol = split.protocol && !hidden.undo ? ` Protocol ${split.protocol}.` : '';
  return (
    <>
      <div className="overview">
        <div data-testid="views">
          {typeof scene === 'string' ? (
            <div className="placeholder">{scene}</div>
          ) : (
            <SpaceTimeViews
              scene={scene}
              data={data}
              trained={split.heldOut}
              hidden={hidden}
              contenders={contenders}
            />
          )}
        </div>
        <SensorScores
          run={run}
          cell={cell}
          source={source}
          caption={`On ${counted(scored, 'hidden reading')}.${protocol}`}
          hasSamples={result?.hasSamples ?? false}
        />
      </div>
      <div className="diagnostics">
        <Pictures pictures={result?.pictures} />
        <TrainingCurves trace={trace} />
      </div>
      {children}
      <DataOrigin source={source} summary={spaceTime.describe(data)} />
    </>
  );
}
