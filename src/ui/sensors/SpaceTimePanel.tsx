import { useMemo, type ReactNode } from 'react';
import { counted } from '../../data/errors';
import type { SpaceTime, SpaceTimeResult } from '../../tasks/space-time/types';
import { useContenders } from '../cells/contenders';
import type { PanelProps } from '../cells/panel';
import { Pictures } from '../views/PictureView';
import { TrainingCurves } from '../views/TrainingCurves';
import { useHidden } from '../views/use-hidden';
import { SensorFrame } from './SensorFrame';
import { SensorScores } from './SensorScores';
import { withTruth } from './simulated';
import { SpaceTimeViews } from './SpaceTimeViews';
import { useSiteScene } from './use-site-scene';

function Results({ run, cell, source }: PanelProps<SpaceTime>): ReactNode {
  const { data, split, result, baselines, trace, status } = run.state;
  const scene = useSiteScene(data?.layout);
  const hidden = useHidden(split, run.worker);
  const contenders = useContenders<SpaceTimeResult>(cell, result, baselines);
  const scored = useMemo(
    () => data?.values.filter((value, at) => hidden.heldOut?.[at] && !Number.isNaN(value)).length ?? 0,
    [data, hidden.heldOut],
  );
  const pictures = useMemo(() => withTruth(result?.pictures ?? [], source), [result, source]);
  if (!data || !split) return status === 'loading' && <div className="placeholder tall" />;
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
        <Pictures pictures={pictures} />
        <TrainingCurves trace={trace} />
      </div>
    </>
  );
}

export default function SpaceTimePanel(props: PanelProps<SpaceTime>): ReactNode {
  return <SensorFrame {...props} results={<Results {...props} />} />;
}
