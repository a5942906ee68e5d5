// Buttons with an icon, and those that perform a command.
import { ActionIcon, Tooltip } from '@mantine/core';
import type { LucideIcon } from 'lucide-react';
import { COMMANDS, type Command } from '../../core/protocol/commands.js';
import { isEnabled, perform, shortcutOf } from '../state/commands.js';
import { useStore } from '../state/store.js';

interface IconButtonProps {
  readonly icon: LucideIcon;
  readonly label: string;
  readonly hint?: string;
  readonly pressed?: boolean;
  readonly disabled?: boolean;
  onClick(): void;
}

export function IconButton({ icon: Icon, label, hint, pressed, ...rest }: IconButtonProps) {
  return (
    <Tooltip label={hint ? `${label} (${hint})` : label}>
      <ActionIcon
        className="icon-button"
        variant={pressed ? 'light' : 'subtle'}
        color={pressed ? undefined : 'gray'}
        aria-label={label}
        aria-pressed={pressed}
        {...rest}
      >
        <Icon size={16} />
      </ActionIcon>
    </Tooltip>
  );
}

type CommandButtonProps = { command: Command; label?: string } & Pick<IconButtonProps, 'icon' | 'pressed'>;

export function CommandButton({ command, label = COMMANDS[command].label, ...rest }: CommandButtonProps) {
  const enabled = useStore((state) => isEnabled(command, state));
  return (
    <IconButton
      label={label}
      hint={shortcutOf(command)}
      disabled={!enabled}
      onClick={() => perform(command)}
      {...rest}
    />
  );
}
