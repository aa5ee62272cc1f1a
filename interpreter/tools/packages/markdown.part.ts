// Renders doc comments, which come from strangers' packages. It is pure, so pages use it too.
// Nothing is filtered out afterwards: raw HTML never becomes markup in the first place.
import MarkdownIt, { type StateBlock, type StateCore, type StateInline } from 'markdown-it';
import temml from 'temml';
import { escapeHtml } from './escape-html';

/** Tags that Markdown has no syntax for. They are let through only without attributes. */
const PLAIN_TAG = /^<(?:br ?\/?|\/?(?:sub|sup|kbd|b|i|u|em|strong|code))>/i;
const LINK_SCHEMES = ['http', 'https', 'mailto'];

const markdown = new MarkdownIt({ html: false, linkify: true });
markdown.validateLink = isHarmlessLink;
// Names such as `layer.id` and `model.py` would otherwise become links.
markdown.linkify.set({ fuzzyLink: false });
markdown.inline.ruler.after('escape', 'math', inlineMath);
markdown.inline.ruler.after('autolink', 'plain_tag', plainTag);
markdown.block.ruler.before('fence', 'math', blockMath, { alt: ['paragraph', 'list'] });
markdown.core.ruler.push('task_boxes', taskBoxes);
markdown.renderer.rules.math = (tokens, i) => renderMath(tokens[i].content, tokens[i].markup);

/** HTML for GitHub-flavoured Markdown, with `$...$` and `$$...$$` as MathML. It holds no script. */
export function renderMarkdown(text: string): string {
  return markdown.render(text);
}

/** The link is already percent-encoded here, so no white space can hide its scheme. */
function isHarmlessLink(link: string): boolean {
  const scheme = /^([^/?#]*?):/.exec(link)?.[1].toLowerCase();
  if (scheme === undefined || LINK_SCHEMES.includes(scheme)) return true;
  return /^data:image\/(?:png|gif|jpeg|webp);/i.test(link);
}

function renderMath(latex: string, fence: string): string {
  try {
    const options = { displayMode: fence === '$$', throwOnError: true, trust: false };
    return temml.renderToString(latex, options);
  } catch {
    return `<code class="math-error">${escapeHtml(fence + latex + fence)}</code>`;
  }
}

function inlineMath(state: StateInline, isSilent: boolean): boolean {
  if (state.src[state.pos] !== '$') return false;
  const match = /^(\$\$?)((?:\\[^]|[^\\$`])+)\1(?!\d)/.exec(
    state.src.slice(state.pos, state.posMax),
  );
  if (!match) return false;
  const [whole, fence, latex] = match;
  // In "$HOME and $PATH" the second sign starts a word, and closes nothing.
  if (fence === '$' && /\s$/.test(latex) && !/^\s/.test(latex)) return false;
  if (!isSilent) Object.assign(state.push('math', 'math', 0), { content: latex, markup: fence });
  state.pos += whole.length;
  return true;
}

/** Takes a display formula whole, as its lines may look like lists or headings. */
function blockMath(state: StateBlock, first: number, limit: number, isSilent: boolean): boolean {
  const lineAt = (line: number): string =>
    state.src.slice(state.bMarks[line] + state.tShift[line], state.eMarks[line]).trimEnd();
  if (!lineAt(first).startsWith('$$')) return false;
  const lines = [lineAt(first).slice(2)];
  while (!lines[lines.length - 1].includes('$$')) {
    const next = first + lines.length;
    if (next >= limit || state.isEmpty(next)) return false;
    lines.push(lineAt(next));
  }
  const text = lines.join('\n');
  if (text.indexOf('$$') !== text.length - 2) return false;
  if (isSilent) return true;
  Object.assign(state.push('math', 'math', 0), { content: text.slice(0, -2), markup: '$$' });
  state.line = first + lines.length;
  return true;
}

function plainTag(state: StateInline, isSilent: boolean): boolean {
  const tag = PLAIN_TAG.exec(state.src.slice(state.pos, state.posMax))?.[0];
  if (!tag) return false;
  if (!isSilent) state.push('html_inline', '', 0).content = tag;
  state.pos += tag.length;
  return true;
}

function taskBoxes(state: StateCore): void {
  state.tokens.forEach((token, i) => {
    const text = token.children?.[0];
    const mark = /^\[([ xX])\] /.exec(token.content)?.[1];
    if (!mark || text?.type !== 'text' || state.tokens[i - 2]?.type !== 'list_item_open') return;
    const box = new state.Token('html_inline', '', 0);
    box.content = `<input type="checkbox" disabled${mark === ' ' ? '' : ' checked'}>`;
    text.content = text.content.slice('[ ]'.length);
    token.children?.unshift(box);
  });
}
