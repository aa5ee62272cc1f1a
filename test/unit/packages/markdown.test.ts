import fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderMarkdown } from '../../../interpreter/tools/packages/markdown.part';

test("renders GitHub's extensions", () => {
  const html = renderMarkdown(
    '| a |\n| - |\n| ~~b~~ |\n\n- [x] done\n\nhttps://example.org x<br>y',
  );
  expect(html).toContain('<td><s>b</s></td>');
  expect(html).toContain('<input type="checkbox" disabled checked> done');
  expect(html).toContain('<a href="https://example.org">');
  expect(html).toContain('x<br>y');
});

test('turns LaTeX into MathML, before Markdown can misread it', () => {
  expect(renderMarkdown('so $a_1 * b_2 * c$.')).toMatch(
    /^<p>so <math><mrow><msub>.*<\/math>\.<\/p>/,
  );
  expect(renderMarkdown('$ x $')).toContain('<math>');
  expect(renderMarkdown('as $$x^2$$ says')).toContain('<math display="block"');
  const display = renderMarkdown('Loss:\n$$\n\\frac{a}{b}\n- c\n$$');
  expect(display).toContain('<mfrac>');
  expect(display).not.toContain('<li>');
});

test('leaves dollars alone in code, in prices and when unpaired', () => {
  const texts = ['`$x$`', '```\n$$x$$\n```', '$5 or $6', 'a $ b', '$A and $B', '\\$x\\$', '$$'];
  for (const text of texts) {
    expect(renderMarkdown(text)).not.toContain('<math');
    expect(renderMarkdown(text)).toContain('$');
  }
  expect(renderMarkdown('$\\nosuch{<}$')).toContain('$\\nosuch{&lt;}$');
});

test('keeps links to other pages and their anchors', () => {
  expect(renderMarkdown('[f](../root/a.html#var.f)')).toContain('href="../root/a.html#var.f"');
});

test('no mixture of markup lets a script through', () => {
  const pieces = [
    ...['<script>alert(1)</script>', '<img src=x onerror=alert(1)>', '<b onclick="alert(1)">'],
    ...['<svg onload=alert(1)>', '<iframe srcdoc="x">', '<javascript:alert(1)>', '<style>'],
    ...['[a](javascript:alert(1))', '[a](JaVa&#x53;cript:alert(1))', '[a](<java\tscript:x>)'],
    ...['![a](data:image/svg+xml;x)', '[a](data:text/html,x)', '[a](x "\\" onclick=\\"y")'],
    ...['\\href{javascript:alert(1)}{a}', '\\url{javascript:x}', '\\style{x}{y}', '\\text{'],
    ...['\\color{"onclick="x}', '\\label{"onclick="x}', '\\ref{"><script>}', '\\operatorname{'],
    ...['```" onclick="x\n', '$', '$$', '`', '}', '\n', '\n\n', '- [x] ', '"', '\\'],
  ];
  const text = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(text, fc.constantFrom('', '$', '$$'), (parts, fence) => {
      for (const [tag] of renderMarkdown(fence + parts.join('') + fence).matchAll(/<[^>]*>/g)) {
        expect(tag).not.toMatch(/^<(script|svg|iframe|style|object|embed)\b/i);
        expect(tag.replace(/"[^"]*"/g, '""')).not.toMatch(/[\s"]on\w+=/i);
        expect(tag).not.toMatch(/(href|src)=["'](javascript:|data:text|data:image\/svg)/i);
      }
    }),
    { seed: 6, numRuns: 1500 },
  );
});
