import { useMemo, type ReactNode } from 'react';
import type { ForecastResult, NetworkForecast } from '../../tasks/network-forecast/types';
import { useContenders } from '../cells/contenders';
import type { PanelProps } from '../cells/panel';
import { Pictures } from '../views/PictureView';
import { TrainingCurves } from '../views/TrainingCurves';
import { horizonPictures } from './forecast-pictures';
import { ForecastViews } from './ForecastViews';
import { SensorFrame } from './SensorFrame';
import { SensorScores } from './SensorScores';
import { useSiteScene } from './use-site-scene';

function Results({ run, cell, source }: PanelProps<NetworkForecast>): ReactNode {
  const { data, result, baselines, trace, status } = run.state;
  const scene = useSiteScene(data?.layout);
  const contenders = useContenders<ForecastResult>(cell, result, baselines);
  const pictures = useMemo(
    () => [...(result?.pictures ?? []), ...horizonPictures(contenders)],
    [result, contenders],
  );
  if (!data) return status === 'loading' && <div className="placeholder tall" />;
  return (
    <>
      <div className="overview">
        <div className="class-views" data-testid="views">
          {typeof scene === 'string' || !result ? (
            <div className="placeholder">
              {typeof scene === 'string' ? scene : 'The first forecast is on its way…'}
            </div>
          ) : (
            <ForecastViews
              scene={scene}
              data={data}
              result={result}
              contenders={contenders}
              worker={result.effort === 'full' ? run.worker : undefined}
            />
          )}
        </div>
        <SensorScores
          run={run}
          cell={cell}
          source={source}
          caption={`Up to ${result?.protocol}.`}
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

export default function ForecastPanel(props: PanelProps<NetworkForecast>): ReactNode {
  return <SensorFrame {...props} results={<Results {...props} />} />;
}
