import { zoomIdentity } from 'd3';
import { useMemo, useState, type ReactNode } from 'react';
import type { NodeData } from '../../data/network/node-data';
import type { NodePrediction } from '../../tasks/node-regression/types';
import { Segments } from '../controls/Segments';
import { showNumber } from '../format';
import { GraphView } from '../views/graph/GraphView';
import type { Scene } from '../views/graph/scene';
import { ZoomButtons } from '../views/graph/ZoomButtons';
import { colouringOf, QUANTITIES, uncertaintyColouring, type Correlation, type Quantity } from './colourings';

const TOOLS = { hide: 'Hides', reveal: 'Reveals', pan: 'Pans' };

interface MapsProps {
  scene: Scene;
  data: NodeData;
  heldOut?: Uint8Array;
  prediction?: NodePrediction;
  onBrush: (nodes: number[], hide: boolean) => void;
  /** Given once the brush has been used. */
  onUndoBrush?: () => void;
  correlate: (node: number) => Promise<Float64Array | undefined>;
}

/** The chosen quantity and the uncertainty, side by side, with one zoom and one brush. */
export function Maps({
  scene,
  data,
  heldOut,
  prediction,
  onBrush,
  onUndoBrush,
  correlate,
}: MapsProps): ReactNode {
  const [quantity, setQuantity] = useState<Quantity>('mean');
  const [tool, setTool] = useState<keyof typeof TOOLS>('hide');
  const [zoom, setZoom] = useState(zoomIdentity);
  const [selected, setSelected] = useState<number>();
  const [correlation, setCorrelation] = useState<Correlation>();
  if (correlation && !prediction) setCorrelation(undefined);

  const isAvailable = (name: string): boolean =>
    name === 'correlation'
      ? Boolean(correlation)
      : name !== 'sample' || !prediction || Boolean(prediction.samples);
  const shown = isAvailable(quantity) ? quantity : 'mean';
  const main = useMemo(
    () => colouringOf(shown, { data, heldOut, prediction, correlation }),
    [shown, data, heldOut, prediction, correlation],
  );
  const uncertainty = useMemo(() => uncertaintyColouring(data, prediction), [data, prediction]);
  const nameOf = (node: number): string => scene.names?.[node] ?? data.ids[node];

  const pick = async (node: number): Promise<void> => {
    setSelected(node);
    const values = await correlate(node);
    if (!values) return;
    setCorrelation({ name: nameOf(node), values });
    setQuantity('correlation');
  };
  const brush = (nodes: number[]): void => {
    if (shown === 'correlation') setQuantity('mean');
    onBrush(nodes, tool === 'hide');
  };
  const describe = (node: number): ReactNode => (
    <>
      <strong>{nameOf(node)}</strong>
      <span>
        {Number.isNaN(data.target.values[node])
          ? 'no value given'
          : `${heldOut?.[node] ? 'hidden' : 'observed'} ${showNumber(data.target.values[node])}`}
      </span>
      {prediction && (
        <span>
          predicted {showNumber(prediction.mean[node])} ± {showNumber(prediction.sd[node], 2)}
        </span>
      )}
    </>
  );
  const common = {
    scene,
    ids: data.ids,
    selected,
    describe,
    zoom,
    onZoom: setZoom,
    onPick: (node: number) => void pick(node),
    onBrush: tool === 'pan' ? undefined : brush,
  };

  return (
    <>
      <div className="toolbar">
        <Segments
          legend="Show"
          value={shown}
          onChange={setQuantity}
          options={Object.fromEntries(Object.entries(QUANTITIES).filter(([name]) => isAvailable(name)))}
        />
        <Segments legend="Dragging" value={tool} onChange={setTool} options={TOOLS} />
        <div className="buttons">
          <button disabled={!onUndoBrush} onClick={onUndoBrush}>
            Undo brushing
          </button>
          <ZoomButtons zoom={zoom} onZoom={setZoom} />
        </div>
      </div>
      <div className="maps" data-testid="maps">
        <GraphView {...common} colouring={main} />
        <GraphView {...common} colouring={uncertainty} />
      </div>
    </>
  );
}
