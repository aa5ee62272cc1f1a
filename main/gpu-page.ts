// The hidden page in which the interpreter's WebGPU commands run. docs/engine-internals.md says why.
import type { App, BrowserWindow, MessagePortMain } from 'electron';
import fs from 'node:fs';
import { connectPage, createSecureWindow } from './secure-window';
import { isOnWayland } from './wayland';

const pages = new Set<BrowserWindow>();

/** Linux shows a graphics card as a render node, or as a device of NVIDIA's or of WSL's. */
function hasGraphicsCard(): boolean {
  return ['/dev/dri/renderD128', '/dev/dri/renderD129', '/dev/nvidia0', '/dev/dxg'].some((device) =>
    fs.existsSync(device),
  );
}

/** To be called before the app is ready, since Chromium reads its switches once. */
export function prepareGpu({ commandLine }: App): void {
  // Without this, Chromium offers no WebGPU on Linux, and no software adapter anywhere. Only our
  // own pages are ever loaded.
  commandLine.appendSwitch('enable-unsafe-webgpu');
  // As on the command line: our shaders write workgroup memory before they read it.
  commandLine.appendSwitch('enable-dawn-features', 'disable_workgroup_init');
  if (process.platform !== 'linux') return;

  const hasCard = hasGraphicsCard();
  // Chromium draws windows faster by itself than through SwiftShader.
  if (!hasCard) commandLine.appendSwitch('disable-gpu-compositing');
  // Chromium cannot draw through Vulkan on Wayland, and would show no window at all.
  if (isOnWayland()) return;
  const features = [commandLine.getSwitchValue('enable-features'), 'Vulkan'];
  commandLine.appendSwitch('enable-features', features.filter(Boolean).join());
  if (!hasCard) commandLine.appendSwitch('use-vulkan', 'swiftshader');
}

/** Gives the port to a new page. An interpreter has one device, so an earlier page is closed. */
export function openGpuPage(): MessagePortMain {
  closeGpuPages();
  const page = createSecureWindow('gpu', {
    show: false,
    skipTaskbar: true,
    webPreferences: { backgroundThrottling: false },
  });
  pages.add(page);
  page.on('closed', () => pages.delete(page));
  page.webContents.on('render-process-gone', () => page.destroy());
  return connectPage(page, 'gpu');
}

export function closeGpuPages(): void {
  for (const page of pages) page.destroy();
}
