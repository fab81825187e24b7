import { Component, type ReactNode } from 'react';
import { ErrorLine } from './views/messages';

/** A view that fails to draw must not take the gallery and the saved notebooks with it. */
export class FaultBoundary extends Component<{ children: ReactNode }, { fault?: string }> {
  override state: { fault?: string } = {};

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: String(error) };
  }

  override render(): ReactNode {
    const { fault } = this.state;
    if (fault === undefined) return this.props.children;
    return (
      <ErrorLine>
        This could not be shown ({fault}). Your saved notebooks are safe; reload the page to try again.
      </ErrorLine>
    );
  }
}
