import type { ReadonlySignal } from '@preact/signals';
import type { LucideIcon } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import type { MenuEntry, Pane, PaneContext } from '../api';

/** Anything with a tab: a pane, an editor, a viewer. */
export interface DockItem {
  id: string;
  /** Documents and figures are gone once they are closed. Figures stand below the right panes. */
  area: Pane['area'] | 'documents' | 'figures';
  title: ReadonlySignal<string>;
  icon?: LucideIcon;
  isOpenAtFirst?: boolean;
  heightShare?: number;
  /** It cannot be closed. */
  isPermanent?: boolean;
  isDirty?: ReadonlySignal<boolean>;
  hasNews?: ReadonlySignal<boolean>;
  tooltip?(): string | undefined;
  render(context: PaneContext): ComponentChildren;
  renderActions?(): ComponentChildren;
  /** Without it, the first control inside gets the focus. */
  focus?(): void;
  menuEntries?(): MenuEntry[];
  /** Whether it may close, once the user has been asked. */
  confirmClose?(): Promise<boolean>;
  onClose?(): void;
}
