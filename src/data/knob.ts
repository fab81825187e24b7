// A number that the user may change in a simulated model, plant or network of sensors.

export interface Knob {
  title: string;
  description: string;
  value: number;
  minimum: number;
  maximum: number;
  isWhole?: boolean;
}

export function knob(
  title: string,
  value: number,
  minimum: number,
  maximum: number,
  description: string,
): Knob {
  return { title, description, value, minimum, maximum };
}

export function wholeKnob(...details: Parameters<typeof knob>): Knob {
  return { ...knob(...details), isWhole: true };
}
