// Drives Connect to Host. Connecting and disconnecting each replace the window.
import { expect, type Locator } from '@playwright/test';
import type { RemoteTarget } from '../../../main/bridge-remote';
import { App } from './app';

export async function submitConnect(app: App, target: Partial<RemoteTarget>): Promise<Locator> {
  const dialog = app.page.getByRole('dialog', { name: 'Connect to Host' });
  if (!(await dialog.isVisible())) await app.command('Connect to Host');
  await dialog.getByLabel('Host').fill(target.host ?? 'lab');
  await dialog.getByLabel('Prefix').fill(target.prefix ?? '');
  await dialog.getByLabel('Command for unlab').fill(target.command ?? '');
  await dialog.getByRole('button', { name: 'Connect' }).click({ noWaitAfter: true });
  return dialog;
}

async function inNextWindow(app: App, act: () => Promise<unknown>): Promise<App> {
  const opening = app.electron.waitForEvent('window', {
    timeout: 90_000,
    // The windows of a running script come back too, and may be reported first.
    async predicate(page) {
      await page.waitForURL(/\.html/, { waitUntil: 'commit' });
      return page.url().includes('workbench.html');
    },
  });
  // The window may go before the click is reported as done.
  await act().catch((error) => expect(error.message).toContain('closed'));
  const next = new App(app.electron, await opening, app.root);
  await expect(next.page.getByRole('status', { name: 'Interpreter' })).toBeVisible();
  expect(app.errors).toEqual([]);
  return next;
}

export function connect(app: App, target: Partial<RemoteTarget> = {}): Promise<App> {
  return inNextWindow(app, () => submitConnect(app, target));
}

export function disconnect(app: App, how: 'Disconnect' | 'End the Interpreter'): Promise<App> {
  return inNextWindow(app, async () => {
    await app.page.locator('.status-item.host').click();
    await app.page.getByRole('dialog').getByRole('button', { name: how }).click();
  });
}
