import type { LanguageEditing } from '../../../interpreter/base/editing';
import './markdown.css';

/** Highlighted as in the editor. */
export function codeElement(code: string, editing: LanguageEditing): HTMLElement {
  const element = document.createElement('code');
  let state = editing.initialState;
  code.split('\n').forEach((line, index) => {
    if (index > 0) element.append('\n');
    const styled = editing.tokenizeLine(line, state);
    state = styled.state;
    let end = 0;
    for (const { from, to, style } of styled.tokens) {
      const token = document.createElement('span');
      token.className = `tok-${style}`;
      token.textContent = line.slice(from, to);
      element.append(line.slice(end, from), token);
      end = to;
    }
    element.append(line.slice(end));
  });
  return element;
}

/** Its links lead nowhere by themselves: a click on one goes to `onLink`. */
export async function markdownElement(
  text: string,
  onLink: (target: string) => void,
): Promise<HTMLElement> {
  // Markdown and LaTeX together are too large to parse at every launch.
  const { renderMarkdown } = await import('../../../interpreter/tools/packages/markdown.part');
  const element = document.createElement('div');
  element.className = 'markdown selectable';

  // Inert, so that a picture is gone before its address is asked for.
  const template = document.createElement('template');
  template.innerHTML = renderMarkdown(text);
  for (const image of template.content.querySelectorAll('img:not([src^="data:"])')) {
    image.replaceWith(image.getAttribute('alt') ?? '');
  }
  element.append(template.content);
  element.addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    if (!link) return;
    event.preventDefault();
    onLink(link.getAttribute('href') ?? '');
  });
  return element;
}
