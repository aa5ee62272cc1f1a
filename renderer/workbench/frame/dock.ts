// The dockable layout: where things open, how they close, and what is kept for the next launch.
import { signal } from '@preact/signals';
import { createDockview } from 'dockview';
import type { AddPanelOptions, DockviewApi, IDockviewPanel, SerializedDockview } from 'dockview';
import { Listeners } from '../core/listeners';
import { remember } from '../core/remembered';
import { commandEntries, showMenu } from './context-menu';
import type { DockItem } from './dock-item';
import { createActions, createTab, DockContent, type TabActions } from './dock-parts';
import { welcomeItem } from './welcome';

export type Side = 'left' | 'right' | 'top' | 'bottom';

const SIDE_WIDTHS = {
  left: { least: 180, share: 0.165, most: 280 },
  right: { least: 300, share: 0.29, most: 500 },
};
const BOTTOM_SHARE = 0.35;
/** What the first docked figure gets: of the window's width, up to so many pixels. */
const FIGURE_ROOM = { width: 0.39, most: 680 };
/** Of the window's height, for the pane above it. */
const ABOVE_FIGURE_SHARE = 0.34;
const USUAL_SIZE = { width: 1440, height: 800 };

const items = new Map<string, DockItem>([[welcomeItem.id, welcomeItem]]);
/** The tabs of the document area, the one that was last in front first. */
let recentDocuments: string[] = [];
let api: DockviewApi;

export const activeItem = signal<DockItem | undefined>(undefined);
export const itemActivated = new Listeners<[id: string]>();

export function registerItem(item: DockItem): void {
  items.set(item.id, item);
}

export function itemById(id: string): DockItem | undefined {
  return items.get(id);
}

function panelsIn(area: DockItem['area']): IDockviewPanel[] {
  return api.panels.filter((panel) => items.get(panel.id)?.area === area);
}

export function frontDocumentId(): string | undefined {
  return recentDocuments.find((id) => api.getPanel(id)) ?? panelsIn('documents')[0]?.id;
}

function defaultWidth(area: keyof typeof SIDE_WIDTHS): number {
  const { least, share, most } = SIDE_WIDTHS[area];
  return Math.round(Math.max(least, Math.min(api.width * share, most)));
}

function positionFor({ area }: DockItem): AddPanelOptions['position'] {
  const front = frontDocumentId();
  if (area === 'documents') return front ? { referencePanel: front } : undefined;
  // Beside others of its area, unless the user has put those among the documents.
  const documentGroups = panelsIn('documents').map((panel) => panel.group);
  const neighbour = panelsIn(area).find((panel) => !documentGroups.includes(panel.group));
  if (neighbour) return { referencePanel: neighbour };
  if (area === 'figures') {
    const above = panelsIn('right').find((panel) => !documentGroups.includes(panel.group));
    return above ? { referencePanel: above, direction: 'below' } : { direction: 'right' };
  }
  if (area !== 'bottom') return { direction: area };
  return front ? { referencePanel: front, direction: 'below' } : { direction: 'below' };
}

/** Dockview shares out space evenly when groups come and go, which would inflate the sides. */
function keepingSideWidths(change: () => void): void {
  const widths = new Map(api.groups.map((group) => [group, group.width]));
  change();
  if (api.groups.length === widths.size) return;
  // From left to right, because a group takes its room from the last one.
  for (const area of ['left', 'right'] as const) {
    for (const { group } of panelsIn(area)) {
      const width = widths.get(group) ?? defaultWidth(area);
      // One that had the whole window is not meant to keep it.
      if (width < api.width / 2) group.api.setSize({ width });
    }
  }
}

/** The width of the right panes before a figure widened their column, while one does. */
let widthWithoutFigures: number | undefined;

function makeRoomForFigure({ group }: IDockviewPanel): void {
  const width = Math.round(Math.min(api.width * FIGURE_ROOM.width, FIGURE_ROOM.most));
  const isBelowPanes = panelsIn('right').length > 0;
  widthWithoutFigures = isBelowPanes && group.width < width ? group.width : undefined;
  if (!isBelowPanes || widthWithoutFigures) group.api.setSize({ width });
  givenShare = undefined;
  shareHeightWithFigure();
}

/** Of the window's height, what the figures last got from us. Any other share is the user's choice. */
let givenShare: number | undefined;

function shareHeightWithFigure(): void {
  const group = panelsIn('figures')[0]?.group;
  const above = panelsIn('right').find((panel) => panel.group.activePanel === panel);
  if (!group || !above || api.hasMaximizedGroup()) return;
  if (givenShare && Math.abs(group.height / api.height - givenShare) > 0.01) return;
  givenShare = 1 - (items.get(above.id)?.heightShare ?? ABOVE_FIGURE_SHARE);
  group.api.setSize({ height: Math.round(api.height * givenShare) });
}

function addPanel(item: DockItem, isInactive = false): IDockviewPanel {
  const { id, area } = item;
  const options = { id, component: 'item', title: item.title.peek(), inactive: isInactive };
  keepingSideWidths(() => {
    const { group } = api.addPanel({ ...options, position: positionFor(item) });
    if (area === 'bottom' && group.size === 1) {
      group.api.setSize({ height: Math.round(api.height * BOTTOM_SHARE) });
    }
  });
  if (area === 'figures' && panelsIn(area).length === 1) makeRoomForFigure(panelsIn(area)[0]);
  const welcome = api.getPanel(welcomeItem.id);
  if (welcome && area === 'documents' && item !== welcomeItem) api.removePanel(welcome);
  return api.getPanel(id) as IDockviewPanel;
}

/** Opens a registered item if need be, and brings it to the front. */
export function showItem(id: string, { focus = true } = {}): void {
  const item = items.get(id);
  if (!item) return;
  const focused = document.activeElement as HTMLElement | null;
  const activeBefore = api.activePanel;
  if (api.hasMaximizedGroup() && !api.getPanel(id)?.api.isMaximized()) api.exitMaximizedGroup();
  const panel = api.getPanel(id) ?? addPanel(item);
  if (focus || !panel.api.isVisible) panel.api.setActive();
  noteInFront(id);
  scrollTabIntoView(panel);
  if (focus) return focusPanel(panel);
  if (activeBefore?.api.isVisible && api.getPanel(activeBefore.id)) activeBefore.api.setActive();
  if (focused?.isConnected) focused.focus({ preventScroll: true });
  else focusPanel(panel);
}

/** Dockview does this too, but before its list of hidden tabs has taken room in the bar. */
function scrollTabIntoView({ group }: IDockviewPanel): void {
  const scroll = (): void =>
    group.element.querySelector('.dv-active-tab')?.scrollIntoView({ block: 'nearest' });
  requestAnimationFrame(() => requestAnimationFrame(scroll));
}

function focusPanel(panel: IDockviewPanel): void {
  (panel.view.content as DockContent).takeFocus();
}

function focusActive(): void {
  if (api.activePanel) focusPanel(api.activePanel);
}

/** Closes without asking. */
export function removeItem(id: string): void {
  const item = items.get(id);
  const panel = api.getPanel(id);
  if (!item || !panel) return;
  const isDocument = item.area === 'documents';
  const hadFocus = panel.group.element.contains(document.activeElement);
  // The document area keeps its room when the last tab goes.
  if (isDocument && panelsIn('documents').length === 1) addPanel(welcomeItem);
  keepingSideWidths(() => api.removePanel(panel));
  if (isDocument || item.area === 'figures') items.delete(id);
  if (item.area === 'figures' && panelsIn('figures').length === 0 && widthWithoutFigures) {
    panelsIn('right')[0]?.group.api.setSize({ width: widthWithoutFigures });
  }
  recentDocuments = recentDocuments.filter((other) => other !== id);
  item.onClose?.();
  if (hadFocus || document.activeElement === document.body) focusActive();
}

/** False if the user chose to keep it. */
export async function closeItem(id: string): Promise<boolean> {
  const item = items.get(id);
  if (!item || item.isPermanent) return true;
  if (item.confirmClose && !(await item.confirmClose())) return false;
  removeItem(id);
  return true;
}

export async function closeDocuments(except?: string): Promise<void> {
  for (const { id } of panelsIn('documents')) {
    if (id !== except && !(await closeItem(id))) return;
  }
}

function stepped<Item>(list: Item[], current: Item | undefined, step: number): Item | undefined {
  return list.at(((current ? list.indexOf(current) : 0) + step) % list.length);
}

export function cycleTabs(step: 1 | -1): void {
  const next = stepped(api.activeGroup?.panels ?? [], api.activePanel, step);
  if (next) showItem(next.id);
}

export function cycleGroups(step: 1 | -1): void {
  const next = stepped(api.groups, api.activeGroup, step)?.activePanel;
  if (next) showItem(next.id);
}

export function toggleMaximized(): void {
  if (api.hasMaximizedGroup()) api.exitMaximizedGroup();
  else api.activePanel?.api.maximize();
  focusActive();
}

/** Splits the active tab off its group, or, if it is alone there, joins it to the next group. */
export function moveActive(side: Side): void {
  const panel = api.activePanel;
  if (!panel) return;
  const direction = ({ left: 'left', right: 'right', top: 'up', bottom: 'down' } as const)[side];
  const neighbour = api.adjacentGroupInDirection(panel.group, direction);
  const group = api.groups.find((candidate) => candidate === neighbour);
  if (panel.group.size > 1) panel.api.moveTo({ group: panel.group, position: side });
  else if (group) panel.api.moveTo({ group });
  showItem(panel.id);
}

export function resizeActive(dimension: 'width' | 'height', change: number): void {
  const group = api.activeGroup;
  group?.api.setSize({ [dimension]: group[dimension] + change });
}

export function resetLayout(): void {
  const front = frontDocumentId();
  api.clear();
  const documents = [...items.values()].filter(({ area }) => area === 'documents');
  const panes = [...items.values()].filter((item) => item.isOpenAtFirst);
  documents.forEach((item) => addPanel(item));
  for (const area of ['bottom', 'left', 'right'] as const) {
    panes.filter((item) => item.area === area).forEach((item, index) => addPanel(item, index > 0));
  }
  for (const item of items.values()) if (item.area === 'figures') addPanel(item);
  showItem(front && api.getPanel(front) ? front : (frontDocumentId() ?? ''));
}

function noteInFront(id: string): void {
  if (items.get(id)?.area !== 'documents') return;
  recentDocuments = [id, ...recentDocuments.filter((other) => other !== id)];
  itemActivated.tell(id);
}

function tabActions(item: DockItem): TabActions {
  return {
    close: () => void closeItem(item.id),
    select: () => showItem(item.id),
    toggleMaximized,
    showMenu(event) {
      showItem(item.id);
      const closing = item.area === 'documents' ? ['file.closeOthers', 'file.closeAll'] : [];
      showMenu(event, [
        { label: 'Close', enabled: !item.isPermanent, run: () => closeItem(item.id) },
        ...commandEntries(...closing, 'separator', 'layout.maximize'),
        ...(item.menuEntries?.() ?? []),
      ]);
    },
  };
}

/** Dockview would close a focused tab on these keys without asking about unsaved text. */
function interceptTabKeys(event: KeyboardEvent): void {
  const id = (event.target as HTMLElement).dataset.tabPanelId;
  if (!id || (event.key !== 'Delete' && event.key !== 'Backspace')) return;
  event.stopPropagation();
  void closeItem(id);
}

function restore(layout: SerializedDockview): void {
  api.fromJSON(layout);
  const gone = api.panels.filter((panel) => !items.has(panel.id));
  if (panelsIn('documents').length === 0) {
    const position =
      gone.length > 0 ? { referencePanel: gone[0] } : { direction: 'above' as const };
    api.addPanel({ id: welcomeItem.id, component: 'item', position });
  }
  keepingSideWidths(() => gone.forEach((panel) => api.removePanel(panel)));
  // Such as a recovered document that the stored layout had not heard of yet.
  for (const item of items.values()) {
    const belongs = item.area === 'documents' ? item !== welcomeItem : item.isPermanent;
    if (belongs && !api.getPanel(item.id)) addPanel(item);
  }
  const visible = panelsIn('documents').filter((panel) => panel.api.isVisible);
  for (const panel of visible) noteInFront(panel.id);
  if (api.activePanel) showItem(api.activePanel.id);
}

const storedLayout = () => remember<SerializedDockview | null>('layout', null);

export function storeLayout(): void {
  storedLayout().value = api.toJSON();
}

/** Call this when the items that the stored layout may name are registered. */
export function startDock(element: HTMLElement): void {
  api = createDockview(element, {
    theme: { name: 'unlab', className: 'dockview-theme-unlab', dndTabIndicator: 'line' },
    disableFloatingGroups: true,
    defaultTabComponent: 'item',
    createComponent: ({ id }) => new DockContent(items.get(id)),
    createTabComponent({ id }) {
      const item = items.get(id);
      return item && createTab(item, tabActions(item));
    },
    createRightHeaderActionComponent: () => createActions(itemById),
  });
  // A page can start before it has been told its size. The shares then carry over to the real one.
  api.layout(element.clientWidth || USUAL_SIZE.width, element.clientHeight || USUAL_SIZE.height);
  element.addEventListener('keydown', interceptTabKeys, { capture: true });
  api.onDidActivePanelChange(() => {
    activeItem.value = items.get(api.activePanel?.id ?? '');
    if (api.activePanel) noteInFront(api.activePanel.id);
    if (activeItem.value?.area === 'right') shareHeightWithFigure();
  });
  const layout = storedLayout().peek();
  try {
    if (layout) restore(layout);
    else resetLayout();
  } catch {
    // A layout that dockview refuses is not worth keeping.
    resetLayout();
  }
  api.onDidLayoutChange(storeLayout);
}
