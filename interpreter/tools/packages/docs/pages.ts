import fs from 'node:fs';
import path from 'node:path';
import { modulePage } from '../../../base/doc-paths';
import { loadPart } from '../../../base/parts';
import { escapeHtml } from '../escape-html';
import type {
  LibraryOutline,
  MemberOutline,
  ModuleOutline,
} from '../../../languages/unlab/documentation/outline';
import { STYLES } from './styles';

/** Markdown and LaTeX take longer to load than most commands take to run. */
function renderMarkdown(text: string): string {
  return text && loadPart<typeof import('../markdown.part')>('markdown').renderMarkdown(text);
}

/** A second line of defence: the browser runs no script, even if one got into a page. */
const POLICY = "script-src 'none'; object-src 'none'; base-uri 'none'; form-action 'none'";

export type DocumentedLibrary = Pick<LibraryOutline, 'name' | 'modules'>;

export function writeLibraryPages(library: DocumentedLibrary, folder: string): void {
  const write = (page: string, content: string): void => {
    fs.mkdirSync(path.dirname(path.join(folder, page)), { recursive: true });
    fs.writeFileSync(path.join(folder, page), content);
  };
  write('styles.css', STYLES);
  write('index.html', indexPage(library));
  for (const module of library.modules) {
    write(modulePage(module.path), pageOfModule(library, module));
  }
}

const nameOf = (module: ModuleOutline): string => module.path.join('::') || 'root';

function link(target: string, text: string): string {
  return `<a href="${escapeHtml(target)}">${escapeHtml(text)}</a>`;
}

function list(items: string[], className = ''): string {
  return `<ul class="${className}">\n${items.map((item) => `<li>${item}</li>\n`).join('')}</ul>`;
}

function indexPage(library: DocumentedLibrary): string {
  const sections = library.modules.map((module) => {
    const page = modulePage(module.path);
    const members = module.members.map(({ name }) => link(`${page}#var.${name}`, name));
    return `<h2>${link(page, nameOf(module))}</h2>\n${list(members, 'names')}`;
  });
  const body = `<h1>${escapeHtml(library.name)}</h1>\n${sections.join('\n')}`;
  return frame(library, library.name, '', [], body);
}

function pageOfModule(library: DocumentedLibrary, module: ModuleOutline): string {
  const up = '../'.repeat(module.path.length);
  const children = library.modules
    .filter((other) => other.path.length > 0)
    .filter((other) => other.path.slice(0, -1).join('::') === module.path.join('::'))
    .map((child) => link(up + modulePage(child.path), nameOf(child)));
  const body = [
    `<h1>Module <code>${escapeHtml(nameOf(module))}</code></h1>`,
    renderMarkdown(module.text),
    children.length > 0 ? `<h2>Modules</h2>\n${list(children, 'names')}` : '',
    module.members.length > 0 ? '<h2>Functions and variables</h2>' : '',
    ...module.members.map(memberSection),
  ];
  const title = `${nameOf(module)} - ${library.name}`;
  return frame(library, title, up, module.members, body.join('\n'));
}

function memberSection({ name, signatures, text }: MemberOutline): string {
  const headings = (signatures.length > 0 ? signatures : [name]).map(
    (heading) => `<h3>${link(`#var.${name}`, heading)}</h3>\n`,
  );
  return `<section id="var.${escapeHtml(name)}">\n${headings.join('')}${renderMarkdown(text)}</section>`;
}

/** `up` leads from the page to the library's folder. */
function frame(
  library: DocumentedLibrary,
  title: string,
  up: string,
  members: MemberOutline[],
  body: string,
): string {
  const moduleLinks = library.modules.map((module) =>
    link(up + modulePage(module.path), nameOf(module)),
  );
  const memberLinks = members.map(({ name }) => link(`#var.${name}`, name));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="stylesheet" href="${up}styles.css">
</head>
<body>
<nav>
<strong>${link(`${up}index.html`, library.name)}</strong>
<h2>Modules</h2>
${list(moduleLinks)}
${members.length > 0 ? `<h2>On this page</h2>\n${list(memberLinks)}` : ''}
</nav>
<main>
${body}
</main>
</body>
</html>
`;
}
