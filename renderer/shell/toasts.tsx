// Shows passing messages.
import { Notification } from '@mantine/core';
import { sentence, withoutFolders } from '../format.js';
import { dismiss } from '../state/feedback.js';
import { useStore } from '../state/store.js';

export function Toasts() {
  const toasts = useStore((state) => state.toasts);
  return (
    <div className="toasts">
      {toasts.map(({ id, tone, text }) => (
        <Notification
          key={id}
          withBorder
          role={tone === 'done' ? 'status' : 'alert'}
          color={{ done: 'teal', warning: 'yellow', error: 'red' }[tone]}
          closeButtonProps={{ 'aria-label': 'Dismiss' }}
          onClose={() => dismiss(id)}
        >
          {tone === 'done' ? text : sentence(withoutFolders(text))}
        </Notification>
      ))}
    </div>
  );
}
