import type { ReactNode } from 'react';
import { zoomedBy, type Gestures } from './use-pointer';

export function ZoomButtons({ zoom, onZoom }: Pick<Gestures, 'zoom' | 'onZoom'>): ReactNode {
  return (
    <>
      <button aria-label="Zoom in" onClick={() => onZoom(zoomedBy(zoom, 2))}>
        +
      </button>
      <button aria-label="Zoom out" disabled={zoom.k === 1} onClick={() => onZoom(zoomedBy(zoom, 0.5))}>
        −
      </button>
    </>
  );
}
