// Loops that are compiled for the kinds of their values, against framed code, which never is.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { LoopSite } from '../../../interpreter/languages/unlab/compiler/specialized/site';
import { UnlabSession } from '../../../interpreter/languages/unlab/session';
import { SCALAR_BINARY, SCALAR_UNARY } from '../../../interpreter/matrix/operations';
import { FRAMED } from '../../support/unlab';

/** What was printed, then any failure with its places; and the passes that specialized code made. */
function run(text: string, firstLine = '\n') {
  let [output, passes] = ['', 0];
  const { run } = LoopSite.prototype;
  const spy = vi.spyOn(LoopSite.prototype, 'run').mockImplementation(function (this: any, cursor) {
    this.code ??= this.compile(this, cursor);
    const { code } = this;
    if (code && !code.isCounted) {
      const counted = (each: unknown) => {
        const before = this.passes;
        const outcome = code(each);
        passes += this.passes - before;
        return outcome;
      };
      this.code = Object.assign(counted, { isCounted: true });
    }
    return run.call(this, cursor);
  });
  const host: any = {
    options: { backend: 'cpu' },
    attention: new Int32Array(1),
    stopIfForced() {},
    write: (_: string, written: string) => (output += written),
  };
  const source = { name: 'main.un', text: `${firstLine}seed(1)\n${text}` };
  try {
    new UnlabSession(host).run({ language: 'unlab', source, origin: 'script' });
  } catch (error: any) {
    if (!error.frames) throw error;
    output +=
      error.message + error.frames.map(({ place }: any) => ` ${place.line}:${place.column}`);
  }
  spy.mockRestore();
  return { output, passes };
}

/** Gives the passes that specialized code made. */
function expectSame(source: string): number {
  const { output, passes } = run(source);
  expect(output).toBe(run(source, FRAMED).output);
  return passes;
}

const HELPERS = `function blend(a, b); if a < b; return a; end; a = a - b; a / 2; end
function halvings(v); n = 0; while v > 1 and n < 4; v = v / 2; n += 1; end; n; end
function odd(v); if mod(::clock_, 50) == 7; string(v); length(string(v)); else; v; end; end
function put(into, at, v); into[at] = v; end
function swap(a, i, j); kept = a[i]; a[i] = a[j]; a[j] = kept; end
function twice(s, a, v); s.a = s.a / 2 + v; swap(a, 1, 2); if v > 2; return; end; a[3] = odd(v); end
function show(v); if type(v) == "array"; map(v, show); else; print(type(v), v, " "); end; end
clock_ = 0
`;
const SET_UP = `x = 1.5; n = 3; z = 0; p = { a: 0.5; b: 4; M: ones(2, 3) }; q = p; word = "abżc"
list = .[ 1.0, 2.0, 3.0 .]; ints = .[ 1, 2, 3 .]; grid = .[ list, .[ 0, 0.5, 7 .] .]; kept = .[.]
M = ones(2, 3); v = [1, 2, 3]; old = M; scale = 0.25; scaled = @(a) a * scale + z; j = 1; k = 1
`;
const SHOW = 'show(.[ i, j, k, x, n, z, p.a, p.b, p.M, ints, grid, kept, M, v, old, rand() .])';

const position = fc.constantFrom('1', '3', 'end', 'mod(i, 3) + 1', 'j');
const place = fc.oneof(
  fc.constantFrom('x', 'n', 'z', 'p.a', 'q.b'),
  fc
    .tuple(
      fc.constantFrom('list[@]', 'ints[@]', 'grid[2][@]', 'M[2, @]', 'v[@]', 'p.M[1, @]'),
      position,
    )
    .map(([form, at]) => form.replace('@', at)),
);
const fill = (forms: string[], ...parts: fc.Arbitrary<string>[]) =>
  fc
    .tuple(fc.constantFrom(...forms), ...parts)
    .map(([form, ...texts]) => form.replace(/\$(\d)/g, (_, digit) => texts[digit - 1]));

type Parts = { value: string; condition: string; statement: string; block: string };
const { block } = fc.letrec<Parts>((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(place, fc.constantFrom('0.5', '2', '-0.0', 'mod(i, 7)', 'k', 'rand()', 'randi(4)')),
    fill(
      // Damped, so that the values seldom overflow.
      ['($1 + $2) / 2', '($1 - $2) / 3', 'mod($1 * $2, 5)', 'max($1, $2)', 'blend($1, $2)'],
      tie('value'),
      tie('value'),
    ),
    fill(
      ['-$1', 'int($1)', 'sin($1)', 'abs($1) ^ 0.5', 'halvings($1)', 'odd($1)', 'scaled($1)'],
      tie('value'),
    ),
  ),
  condition: fc.oneof(
    fill(['$1 < $2', '$1 >= $2', '$1 == $2', 'not ($1 > 1 or $2 < 1)', '$1'], place, tie('value')),
    fc.constantFrom('mod(i, 41) == 0', 'i > 230', 'word[j] == "b"', 'rand() < 0.3'),
  ),
  statement: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: fill(['$1 = $2', '$1 += $2', 'y = $2; $1 = y'], place, tie('value')) },
    fill(
      [
        'push(kept, $1)',
        'push(kept, .[ $1, n .])',
        'push(list, $1); z = pop(list)',
        'put(list, j, $1)',
        'swap(grid[2], j, 3)',
        'swap(list, 1, j)',
        'twice(p, list, $1)',
        'if mod(i, 60) == 0; push(kept, .[ list[:], M, p.M .]); old = M; end',
        'if mod(i, 35) == 0; print($1); end',
        'if i == 255; list[2] = 7; x = 1; end',
      ],
      tie('value'),
    ),
    fill(
      [
        'if $1\n$2\nend',
        'if $1\n$2\nelse if i > 240\n$3\nelse\nn = 1\nend',
        'for j in 1 to 3\n$2\nif $1; break; end\nend',
        'for j in 3 to 1 by -2\nif $1; continue; end\n$2\nend',
        'for x in grid[2]\n$2\nend',
        'k = 0\nwhile k < 2\nk += 1\nif k > 0 and $1; n = k; end\nz = odd(k)\nend',
      ],
      tie('condition'),
      tie('block'),
      tie('block'),
    ),
  ),
  block: fc.array(tie('statement'), { minLength: 1, maxLength: 3 }).map((all) => all.join('\n')),
}));

test('generated loops give what framed code gives', () => {
  const passes: number[] = [];
  const property = fc.property(fc.noBias(block), fc.boolean(), (body, isInFunction) => {
    const work = `${SET_UP}for i in 1 to 280\n::clock_ = i\n${body}\nend\n${SHOW}`;
    passes.push(
      expectSame(HELPERS + (isInFunction ? `function main()\n${work}\nend\nmain()` : work)),
    );
  });
  fc.assert(property, { seed: 3, numRuns: Number(process.env.RUNS ?? 50) });
  expect(passes.filter((count) => count > 50).length).toBeGreaterThan(passes.length / 2);
});

test('every operator and mathematical built-in gives what it gives in framed code', () => {
  const { runtime } = new UnlabSession({ options: {} } as any);
  const calls = (table: object, args: string) =>
    Object.keys(table).flatMap((name) => (runtime.builtins.has(name) ? `${name}(${args})` : []));
  const operators = '+ - .+ .- .* ./ ^ .^ < <= > >= == !='.split(' ').map((each) => `a ${each} b`);
  const results = [
    ...calls({ ...SCALAR_UNARY, float: 0 }, 'a'),
    ...calls(SCALAR_BINARY, 'a, b').filter((call) => call !== 'mod(a, b)'),
    ...operators,
    '-a',
  ];
  const [ints, floats] = [
    '0, 1, -3, 7, 16777217, 3000000000',
    '0.0, -0.0, 2.0, -2.5, 0.1, inf, nan',
  ];
  const lists = [ints, floats, `${ints}, ${floats}`];
  for (const [left, right] of [0, 1, 2].flatMap((a) =>
    [0, 1, 2].map((b) => [lists[a], lists[b]]),
  )) {
    const source = `left = .[ ${left} .]; right = .[ ${right} .]; all = .[.]
      for i in 1 to 400
        a = left[mod(i, length(left)) + 1]; b = right[mod(i / length(left), length(right)) + 1]
        if i > 220 or i == 1
          push(all, .[ ${results} .])
          if b != 0; push(all, .[ a / b, mod(a, b), a * mod(b, 9), int(max(min(b, 9), -9)) .]); end
        end
      end
      for row in all; for x in row; print(type(x), type(x) == "float" and sprintf("%.9g", x) or x); end; end`;
    expect(expectSame(source)).toBeGreaterThan(150);
  }
});

test.each([
  // Failures, with their places.
  'a = .[ 1 fill 500 .]; for i in 1 to 600; n = a[i] + 1; end',
  'a = .[ 1 fill 500 .]; for i in 1 to 600; a[501 - i] = 0.5; end',
  'a = .[ .[ 1 .] fill 500 .]; a[400] = none; for i in 1 to 500; n = a[i][1]; end',
  'for i in 1 to 600; n = 7 / (400 - i); end',
  'function f(i); mod(7, 400 - i); end\nfor i in 1 to 600; n = f(i); end',
  'M = zeros(2, 400); for i in 1 to 600; M[1, i] = i; end',
  'for i in 1 to 600; for j in 1 to 2 by 400 - i; n = j; end; end',
  // A call that stops after it has assigned.
  'function f(s, i); s.x += 0.5; s.x *= 2; s.x /= 2; if i == 500; s.y = 1; print(s); end; end\n' +
    's = { x: 0.5 }; for i in 1 to 600; f(s, i); end; print(s)',
  // Ints that outgrow plain numbers.
  'n = 9007199254740600; for i in 1 to 600; n += 1; end; print(n)',
  'n = 1; for i in 1 to 600; if i > 400; n *= 3; end; end',
  // The value of a function that ends in a loop.
  'function f(n); 7; for i in 1 to n; x = i; end; end; print(f(900), f(0), f(2))',
  'function f(n); for i in 1 to n; if i == 700; i; end; end; end; print(f(700), f(701))',
  'function f(); for i in 1 to 900; if i == 700; return i; end; end; end; print(f())',
  'function two(); for k in 1 to 2; end; return 2; end\n' +
    'function f(n); 7; while n > two(); n -= 1; end; end; print(f(900), f(0))',
  // Names that change their meaning, or share a variable.
  'x = 1; usevar("x", "y"); for i in 1 to 600; y = y + 1; x = x + 2; end; print(x)',
  'x = 5; function f(); for i in 1 to 600; if i > 400; x = x + 1; end; end; x; end; print(f(), x)',
  'function g(x); 2; end; n = 0; for i in 1 to 900; n += abs(i); if i == 400; abs = g; end; end; print(n)',
  'n = 0; x = 1; for i in 1 to 900; n += x; if i == 400; removevar("x"); end; end',
  'M = zeros(1, 2); function f(); for i in 1 to 400; M[1] += 1; end; M; end; print(f(), f(), M)',
  // Other kinds of values, at a later call.
  'function f(a); t = 0; for x in a; t += x; end; t; end\n' +
    'for a in .[ 1 to 900, array(1 to 900), 1.0 to 900.0, .[ [1, 2] fill 900 .] .]; print(f(a)); end',
  'A = [1]; for i in 1 to 900; A = i; if i == 400; A = [2]; end; end; print(A)',
  'a = array(1 to 900); for i in 1 to 900; if i > 800; a[end] = pop(a); end; end; print(a)',
  'a = .[ 1 .]; for x in a; if x < 900; push(a, x + 1); end; end; print(length(a))',
])('%s', (source) => {
  expect(expectSame(source)).toBeGreaterThan(50);
});
