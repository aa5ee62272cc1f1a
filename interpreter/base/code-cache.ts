// V8's bytecode for a part, saved by the build. It halves the time that the part takes to load.
import fs from 'node:fs';
import { Module, createRequire } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { loadPart, partPath } from './parts';

export const CODE_CACHE_SUFFIX = '.bytecode';

/** V8 refuses the bytecode of another version, but cannot tell Electron's build of one from Node's. */
function cachePath(name: string): string {
  const engine = [process.platform, process.arch, process.version, process.versions.v8].join('-');
  return `${partPath(name)}.${engine}${CODE_CACHE_SUFFIX}`;
}

function compile(name: string, cachedData?: Buffer): vm.Script {
  const filename = partPath(name);
  return new vm.Script(Module.wrap(fs.readFileSync(filename, 'utf8')), { filename, cachedData });
}

function evaluate(name: string, script: vm.Script): Module {
  const file = partPath(name);
  const module = new Module(file);
  script.runInThisContext()(module.exports, createRequire(file), module, file, path.dirname(file));
  module.loaded = true;
  return module;
}

/** As `loadPart`, which it falls back on where the build was made by another Node. */
export function loadCachedPart<Exports>(name: string): Exports {
  const loaded = createRequire(__filename).cache;
  if (!loaded[partPath(name)] && fs.existsSync(cachePath(name))) {
    loaded[partPath(name)] = evaluate(name, compile(name, fs.readFileSync(cachePath(name))));
  }
  return loadPart<Exports>(name);
}

/** The cache has the functions that `use` has called, besides those that loading calls. */
export function saveCodeCache<Exports>(name: string, use: (part: Exports) => void): void {
  const script = compile(name);
  use(evaluate(name, script).exports);
  const unfinished = `${partPath(name)}${CODE_CACHE_SUFFIX}`;
  fs.writeFileSync(unfinished, script.createCachedData());
  fs.renameSync(unfinished, cachePath(name));
}
