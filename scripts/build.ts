// Bundles the product into dist/. What is built follows from file names:
//   NAME.process.ts and NAME.thread.ts become dist/NAME.js, where a process or a thread starts
//   NAME.part.ts    becomes dist/NAME.js, which others load when they need it
//   NAME.page.ts(x) becomes dist/pages/NAME.js and .css, for a window; NAME.html is copied beside
import { build, type BuildOptions, type Plugin } from 'esbuild';
import fs from 'node:fs';
import path from 'node:path';
import { CODE_CACHE_SUFFIX, saveCodeCache } from '../interpreter/base/code-cache';
import type { HostContext, LanguageRuntime } from '../interpreter/base/language-session';
import { noticesFor } from './notices';

const root = path.resolve(__dirname, '..');
const dist = path.join(root, 'dist');
const manifest = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));

const sources = ['interpreter', 'main', 'renderer']
  .map((folder) => path.join(root, folder))
  .filter((folder) => fs.existsSync(folder))
  .flatMap((folder) =>
    fs
      .readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .map((file) => path.join(folder, file)),
  );

function entryPoints(suffix: RegExp): Record<string, string> {
  const found: Record<string, string> = {};
  for (const file of sources.filter((source) => suffix.test(source))) {
    const name = path.basename(file).replace(suffix, '');
    if (name in found) throw new Error(`${file} and ${found[name]} would both become ${name}.js`);
    found[name] = file;
  }
  return found;
}

/** No bundle holds a copy of a part, so its classes and state exist once. */
const shareParts: Plugin = {
  name: 'share-parts',
  setup(bundler) {
    bundler.onResolve({ filter: /\.part$/ }, (request) => ({
      path: `./${path.basename(request.path, '.part')}.js`,
      external: true,
    }));
  },
};

const common: BuildOptions = {
  bundle: true,
  logLevel: 'warning',
  metafile: true,
  minifyWhitespace: true,
  minifySyntax: true,
  loader: { '.md': 'text', '.un': 'text', '.wgsl': 'text', '.woff2': 'file', '.svg': 'dataurl' },
};

/** What most scripts use of the parser, the compiler and the library. */
const TYPICAL_SCRIPT = `function f(x, s)
  for i in 1 to 2
    if x[i] < 2 and not s.done; s.total += -x[i] * 0.5; end
  end
  s.total
end
y = f(.[ 1, 2 .], { done: false; total: 0 })
println("y = ", y)`;

function cacheInterpreter(): void {
  const host = { options: {}, attention: new Int32Array(1), write() {} } as unknown as HostContext;
  const source = { name: 'typical.un', text: TYPICAL_SCRIPT };
  saveCodeCache<LanguageRuntime>('unlab', ({ createSession }) =>
    createSession(host).run({ language: 'unlab', source, origin: 'script' }),
  );
}

async function main(): Promise<void> {
  // The names of a page's pieces change with their contents.
  fs.rmSync(path.join(dist, 'pages'), { recursive: true, force: true });
  // V8 checks only the length of the source that bytecode was made from.
  for (const file of fs.existsSync(dist) ? fs.readdirSync(dist) : []) {
    if (file.endsWith(CODE_CACHE_SUFFIX)) fs.rmSync(path.join(dist, file));
  }
  const results = await Promise.all([
    build({
      ...common,
      entryPoints: entryPoints(/\.(part|process|thread)\.ts$/),
      outdir: dist,
      platform: 'node',
      target: 'node18',
      format: 'cjs',
      supported: { 'dynamic-import': false },
      external: ['electron', ...Object.keys(manifest.dependencies)],
      plugins: [shareParts],
    }),
    // One at a time, so that a page is split only where it calls `import()`.
    ...Object.entries(entryPoints(/\.page\.tsx?$/)).map(([name, file]) =>
      build({
        ...common,
        entryPoints: { [name]: file },
        outdir: path.join(dist, 'pages'),
        platform: 'browser',
        target: 'chrome114',
        format: 'esm',
        splitting: true,
        minifyIdentifiers: true,
      }),
    ),
  ]);
  cacheInterpreter();
  const shipped = [
    ...results.flatMap(({ metafile }) => Object.keys(metafile!.inputs)),
    ...Object.keys(manifest.dependencies).map((name) => path.join(root, 'node_modules', name)),
  ];
  fs.writeFileSync(path.join(dist, 'THIRD-PARTY-NOTICES.txt'), noticesFor(shipped));
  for (const page of sources.filter((file) => file.endsWith('.html'))) {
    fs.cpSync(page, path.join(dist, 'pages', path.basename(page)));
  }
  for (const command of Object.values<string>(manifest.bin)) {
    if (fs.existsSync(path.join(root, command))) fs.chmodSync(path.join(root, command), 0o755);
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
