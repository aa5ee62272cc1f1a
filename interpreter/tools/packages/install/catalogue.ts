// Which versions a package has, and its files for each. Version lists and archives are kept in
// the home folder for all projects, so that an installation can be repeated offline.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import * as v from 'valibot';
import { renamePatiently } from '../../../base/atomic-file';
import { temporaryPathBeside } from '../../../base/temporary-files';
import { loadPart } from '../../../base/parts';
import { readRecord, readText, writeRecord } from '../../../formats/packages/data-files';
import { removeTree, visibleNames } from '../../../formats/packages/layout';
import { MANIFEST_FILE, parseManifest } from '../../../formats/packages/manifest';
import type { Location, Manifest, Sources } from '../../../formats/packages/manifest';
import { step, type Output } from '../../../platform/progress';
import { parseVersion, type Version } from '../../../base/versions';
import type { Web } from '../../../platform/web';
import { archiveOf, fetchTags, repositoryOf, type HostedArchive, type Repository } from './hosts';

type Origin = Location & Partial<HostedArchive>;

export interface Fetched {
  folder: string;
  manifest: Manifest;
}

export interface CatalogueOptions {
  home: string;
  sources: Sources;
  web: Web;
  output: Output;
}

export const indexFolder = (home: string): string => path.join(home, 'var', 'index');
export const archiveFolder = (home: string): string => path.join(home, 'var', 'cache');

/** Kept things are named after their address, so a changed source never finds an old one. */
const keyOf = (url: string): string => createHash('sha256').update(url).digest('hex').slice(0, 32);

export class Catalogue {
  constructor(private readonly options: CatalogueOptions) {}

  /** A host is asked on first need, and then only when `refresh` is set. */
  async versions(name: string, refresh: boolean): Promise<Version[]> {
    const listed = this.options.sources[name]?.versions;
    const texts = listed ? Object.keys(listed) : await this.taggedVersions(name, refresh);
    return texts.flatMap((text) => parseVersion(text) ?? []);
  }

  /** An archive is unpacked into a new folder in `scratch`. */
  async fetch(name: string, version: Version, scratch: string): Promise<Fetched> {
    const label = `${name} v${version.text}`;
    const location: Origin =
      this.options.sources[name]?.versions?.[version.text] ??
      archiveOf(this.repository(name), `v${version.text}`);
    const folder = location.dir ?? (await this.unpackArchive(location, label, scratch));
    const text = readText(path.join(folder, MANIFEST_FILE));
    if (text === undefined) {
      const place = location.dir ?? location.file ?? location.url;
      throw new Error(`${label} is no package: there is no ${MANIFEST_FILE} in ${place}`);
    }
    return { folder, manifest: parseManifest(text, `${MANIFEST_FILE} of ${label}`) };
  }

  private repository(name: string): Repository {
    const hostedName = this.options.sources[name]?.renamed ?? name;
    const repository = repositoryOf(hostedName);
    if (repository) return repository;
    throw new Error(
      `there is no source for ${hostedName}. A name must be HOST/USER/REPOSITORY on github.com, ` +
        'bitbucket.org or a gitlab.* host, or have an entry in sources.toml (for install) or ' +
        "under a project's [sources] (for install-deps)",
    );
  }

  private async taggedVersions(name: string, refresh: boolean): Promise<string[]> {
    const { home, web, output } = this.options;
    const repository = this.repository(name);
    const file = path.join(indexFolder(home), `${keyOf(repository.tagsUrl)}.json`);
    const schema = v.object({ tags: v.array(v.string()) });
    let tags = refresh ? undefined : readRecord(file, schema)?.tags;
    if (!tags) {
      tags = await step(output, `Updating ${name}`, () => fetchTags(repository, web));
      writeRecord(file, { url: repository.tagsUrl, tags });
    }
    return tags.filter((tag) => tag.startsWith('v')).map((tag) => tag.slice(1));
  }

  private async unpackArchive(location: Origin, label: string, scratch: string): Promise<string> {
    fs.mkdirSync(scratch, { recursive: true });
    const folder = fs.mkdtempSync(path.join(scratch, 'package-'));
    if (location.file === undefined) {
      await this.unpackRemote(location, label, folder);
    } else {
      if (location.sha256) await checksumOf(location.file, location.sha256, location.file);
      await archives().unpack(location.file, folder);
    }
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    const isWrapped = entries.length === 1 && entries[0].isDirectory();
    return isWrapped ? path.join(folder, entries[0].name) : folder;
  }

  /** A kept archive is named after its checksum, so damage shows, and it is fetched again. */
  private async unpackRemote(origin: Origin, label: string, folder: string): Promise<void> {
    const { home, web, output } = this.options;
    const url = origin.url as string;
    const { sha256: expected, credentials, privateUrl = url } = origin;
    const slot = path.join(archiveFolder(home), keyOf(url));
    for (const checksum of visibleNames(slot)) {
      const kept = path.join(slot, checksum);
      const isWanted = checksum === (expected ?? checksum);
      if (isWanted && (await archives().sha256Of(kept)) === checksum)
        return archives().unpack(kept, folder, url);
      removeTree(kept);
    }
    fs.mkdirSync(slot, { recursive: true });
    const partial = temporaryPathBeside(path.join(slot, 'download'));
    try {
      await step(output, `Downloading ${label}`, (report) =>
        web.download(privateUrl, partial, { report, credentials }),
      );
      const checksum = await checksumOf(partial, expected, url);
      // Kept only once it has unpacked, as a server need not say how long its answer is.
      await archives().unpack(partial, folder, url);
      renamePatiently(partial, path.join(slot, checksum));
    } finally {
      removeTree(partial);
    }
  }
}

const archives = () => loadPart<typeof import('../../../platform/archive.part')>('archive');

async function checksumOf(
  file: string,
  expected: string | undefined,
  label: string,
): Promise<string> {
  const checksum = await archives().sha256Of(file);
  if (expected === undefined || checksum === expected) return checksum;
  throw new Error(`${label} has the sha256 ${checksum}, but its source entry says ${expected}`);
}
