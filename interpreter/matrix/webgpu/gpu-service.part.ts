// The host thread's `gpu` service, in its two forms.
import { setTimeout as delay } from 'node:timers/promises';
import type { Service } from '../../base/service';
import { DawnHome } from './dawn/home';
import type { GpuReply, GpuRequest } from './device/messages';
import { DeviceRunner } from './device/runner';
import { PageService, type PagePort } from './page-service';

export type GpuService = Service<GpuRequest, GpuReply>;

/** Adds `search`, so that a script need not wait while drivers load. */
export function withSearch(service: GpuService): GpuService {
  let search: { reply: Promise<GpuReply>; isOver: boolean } | undefined;
  function start(): NonNullable<typeof search> {
    // Even starting takes a while, so the script has its answer first.
    const reply = delay(0).then(() => service.handle({ type: 'open', allowSoftware: false }));
    const started = { reply, isOver: false };
    void reply.then(() => (started.isOver = true));
    return started;
  }
  return {
    async handle(request) {
      if (request.type === 'search') return { isSearching: !(search ??= start()).isOver };
      if (request.type !== 'open' || search === undefined) return service.handle(request);
      const { reply } = search;
      search = undefined;
      const found = await reply;
      return request.allowSoftware && !found.device ? service.handle(request) : found;
    },
    close: () => service.close?.(),
  };
}

/** For the command line: runs the device on this thread. */
export function createDawnService(): GpuService {
  return withSearch(new DeviceRunner(new DawnHome()));
}

/** For the desktop, where Dawn's add-on cannot read results: `connect` opens a hidden page. */
export function createPageService(connect: () => Promise<PagePort>): GpuService {
  return withSearch(new PageService(connect));
}
