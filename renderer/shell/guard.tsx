// Catches a fault in rendering a part of the page.
import { Button } from '@mantine/core';
import { Component, type ReactNode } from 'react';
import { messageOf } from '../state/feedback.js';

/** Keeps a fault in drawing the page from taking the title bar, and with it Save, away too. */
export class Guard extends Component<{ subject: unknown; children: ReactNode }, { fault?: string }> {
  override state: { fault?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { fault: messageOf(error) };
  }

  override componentDidUpdate({ subject }: { subject: unknown }) {
    if (subject !== this.props.subject && this.state.fault !== undefined) this.setState({ fault: undefined });
  }

  override render() {
    if (this.state.fault === undefined) return this.props.children;
    return (
      <div className="empty" role="alert">
        This view failed: {this.state.fault}. Your files are still open and can be saved.
        <Button variant="default" onClick={() => this.setState({ fault: undefined })}>
          Try again
        </Button>
      </div>
    );
  }
}
