import { useEffect, useState, type ReactNode } from 'react';
import { Slider } from './Slider';

const FRAME_MILLISECONDS = 250;

/** A slider with a button that steps it on, round and round. */
export function Player(slider: Parameters<typeof Slider>[0]): ReactNode {
  const { value, last, onChange } = slider;
  const [isPlaying, setIsPlaying] = useState(false);
  useEffect(() => {
    const timer = isPlaying
      ? setTimeout(() => onChange(value < last ? value + 1 : 0), FRAME_MILLISECONDS)
      : undefined;
    return () => clearTimeout(timer);
  }, [isPlaying, value, last, onChange]);
  return (
    <div className="player">
      <button onClick={() => setIsPlaying(!isPlaying)}>{isPlaying ? 'Stop' : 'Play'}</button>
      <Slider {...slider} />
    </div>
  );
}
