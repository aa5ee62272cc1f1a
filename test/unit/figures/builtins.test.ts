import { describe, expect, test } from 'vitest';
import { runShowing, shownBy } from './support';

const list = (values: Float32Array) => Array.from(values);
const pointsOf = (series: any) => [series.x, series.y, series.z].filter(Boolean).map(list);

describe('series', () => {
  test('pair up as far as the shortest reaches, even beside an endless range', () => {
    const { series } = shownBy('plot({}, 1 to 9223372036854775807, .[ 5, 6.5 .], "")');
    expect(pointsOf(series[0])).toEqual([
      [1, 2],
      [5, 6.5],
    ]);
  });

  test.each([
    ['7 to 1 by -3', [7, 4, 1]],
    ['1 to 6 by 2', [1, 3, 5]],
    ['1 to 0 by 2', []],
    ['0 to 1 by -2', []],
  ])('read the range %s', (range, values) => {
    expect(list(shownBy(`plot(${range})`).series[0].y)).toEqual(values);
  });

  test('take any value as a number', () => {
    const { series } = shownBy(
      'plot({}, "abcde", .[ none, false, error("a", "b"), "x", [7] .], "")',
    );
    expect(pointsOf(series[0])).toEqual([
      [1, 1, 1, 1, 1],
      [0, 0, 0, 1, 7],
    ]);
  });

  test('call each function on floats, over all values, from left to right', () => {
    const { output, figures } = runShowing(`
      function f(t)
        print("f", type(t), " ")
        t * 2
      end
      function g(t)
        print("g ")
        error("a", "b")
      end
      plot3({}, f, 1 to 2, g, "")`);
    expect(output).toBe('ffloat ffloat g g');
    expect(pointsOf(figures[0].series[0])).toEqual([
      [2, 4],
      [1, 2],
      [0, 0],
    ]);
  });

  test('take matrices: a vector, the columns, or else the rows', () => {
    const { series } = shownBy(`M = [1, 2, 3\n4, 5, 6]
      plot({}, [7, 8]', M, ",a", 1 to 3, M, "k", matrixarray(M)[2], [1, 1, 1], "")`);
    expect(series.map((one: any) => list(one.y))).toEqual([
      [1, 4],
      [2, 5],
      [3, 6],
      [1, 2, 3],
      [4, 5, 6],
      [1, 1, 1],
    ]);
    expect(series.map((one: any) => one.label)).toEqual(['a 1', 'a 2', 'a 3', '', '', '']);
  });

  test('take their colour from their position, unless they name one', () => {
    const strings = ['', '--g', 'oblack,a, b', ':', 'xw', '.', '^,loss'];
    const { series } = shownBy(
      `plot({}, ${strings.map((s) => `1 to 2, 1 to 2, "${s}"`).join(', ')})`,
    );
    expect(series.map(({ mark, color, label }: any) => `${mark} ${color} ${label}`)).toEqual([
      'solid #db2614 ',
      'dashed #00ff00 ',
      'circles #000000 a, b',
      'dotted #0ba0c7 ',
      'crosses #ffffff ',
      'dots #a21a89 ',
      'triangles #9060fa loss',
    ]);
  });

  test.each([
    [
      '1 to 2, 5 to 6, f, "sxy"',
      [
        [1, 2, 1, 2],
        [5, 5, 6, 6],
        [15, 25, 16, 26],
      ],
    ],
    [
      '1 to 2, f, 5 to 6, "sxz"',
      [
        [1, 2, 1, 2],
        [15, 25, 16, 26],
        [5, 5, 6, 6],
      ],
    ],
    [
      '.[ .[ 7, 8 .] .], 1 to 2, .[ 5 .], "syz"',
      [
        [7, 8],
        [1, 2],
        [5, 5],
      ],
    ],
    [
      '1 to 2, [7, 8], .[ 5 .], "sxz"',
      [
        [1, 2],
        [7, 8],
        [5, 5],
      ],
    ],
  ])('span the surface %s', (args, nodes) => {
    const { series } = shownBy(`function f(a, b)\n a * 10 + b\nend\nplot3({}, ${args})`);
    expect(pointsOf(series[0])).toEqual(nodes);
    expect(series[0]).toMatchObject({ mark: 'surface', columns: 2 });
  });
});

describe('histogram', () => {
  const countsOf = (text: string) => {
    const [{ buckets, counts }] = shownBy(text).series;
    return buckets.map((bucket: string, i: number) => `${bucket}:${counts[i]}`).join(' ');
  };

  test('counts into the first equal bucket', () => {
    const buckets = '.[ 2.0, 2, 0.5, "1", true, none, 0.0 / 0.0 .]';
    const data = '.[ 2, 2.0, 0.5, 1, "1", true, "true", "none", none, 0.0 / 0.0 .]';
    expect(countsOf(`hist({ x: ${buckets} }, ${data}, "")`)).toBe(
      '2:2 2:0 0.5:1 1:1 true:1 none:2 NaN:0',
    );
  });

  test('compares two ints exactly', () => {
    expect(countsOf('hist({ x: .[ 16777216, 16777217 .] }, .[ 16777217 .], "")')).toBe(
      '16777216:0 16777217:1',
    );
  });

  test('finds buckets that lose nothing', () => {
    expect(countsOf('hist({}, .[ 3, 1, 1, "a", 0.0 / 0.0 .], "")')).toBe('1:2 2:0 3:1 a:1 NaN:1');
    expect(countsOf('hist({}, [0.75, 0.25, 0.75], "")')).toBe('0.25:1 0.75:2');
    const [{ buckets, counts }] = shownBy('hist({}, randn(5000, 1), "")').series;
    expect(buckets.length).toBeGreaterThan(20);
    expect(buckets.length).toBeLessThan(82);
    expect(list(counts).reduce((a, b) => a + b)).toBe(5000);
  });
});

describe('pictures', () => {
  const shapesOf = (text: string) =>
    shownBy(text).groups.map((group: any[]) =>
      group.map((p) => `${p.rows}x${p.columns}x${p.channels}`),
    );

  test('a column of 784 values is a square, and any other matrix is itself', () => {
    expect(shapesOf('imshow({}, zeros(784, 1), zeros(3, 5))')).toEqual([['28x28x1', '3x5x1']]);
  });

  test('with a shape, each column is a picture and each matrix a group', () => {
    const figure = shownBy(
      'imshow({ shape: .[ 1, 2 .]; labels: .[ "a" .] }, [1, 2\n3, 4], [5, 6])',
    );
    expect(figure.groups.map((group: any[]) => group.map((p) => list(p.values)))).toEqual([
      [
        [1, 3],
        [2, 4],
      ],
      [[5, 6]],
    ]);
    expect(figure.groups[0][0].caption).toBe('a');
    expect(shapesOf('imshow({ shape: .[ 2, 2, 3 .] }, zeros(12, 2))')).toEqual([
      ['2x2x3', '2x2x3'],
    ]);
  });

  test('a heat map takes rows of arrays, and names', () => {
    const [figure] = shownBy(
      'heatmap({ xnames: "ab"; colormap: "gray" }, .[ .[ 1, 2 .], .[ 3, 4 .] .])',
    ).series;
    expect(figure).toMatchObject({
      rows: 2,
      columns: 2,
      colormap: 'gray',
      xNames: ['a', 'b'],
    });
    expect(list(figure.values)).toEqual([1, 2, 3, 4]);
  });
});

test('identifiers name a window until it is closed', () => {
  const { output } = runShowing(`
    chart = { x: .[ 1, 1 .]; y: .[ 2, 2 .]; title: none }
    a = plot(chart, .[ 1 .], .[ 2 .], "")
    chart.windowid = a
    println(type(a), " ", a, " ", a == hist(chart), " ", a == plot({}), " ", plot({ haswindow: 0 }))
    println(closewindow(a), " ", closewindow(a), " ", errorkind(plot(chart)), " ", errormsg(plot(chart)))`);
  expect(output).toBe(
    "windowid windowid(...) true false true\ntrue false plot can't create or find window",
  );
});

test.each([
  ['plot()', 'at least 1 argument'],
  ['plot(1)', "value isn't iterable"],
  ['plot({}, 1 to 2, 1 to 2, 1 to 2)', 'no argument y'],
  ['plot3({}, 1 to 2, 1 to 2)', 'no argument z'],
  ['hist({}, "r")', 'no argument d'],
  ['plot({ x: 1 to 2 })', 'chart.x must be an array'],
  ['plot({ y: [0, 1] })', 'chart.y must be an array'],
  ['plot({ x: .[ 1 .] })', 'its length is 1'],
  ['plot({ x: .[ 0, 1.0 / 0.0 .] })', 'finite'],
  ['plot({ y: .[ 0, 1 .]; yscale: "log" })', 'above 0'],
  ['plot({ yscale: "ln" })', '"linear" or "log"'],
  ['plot({ size: .[ -1, 1 .] })', 'from 0 to 4294967295'],
  ['plot({ windowid: true; haswindow: false })', 'window identifier'],
  ['plot({}, 1 to 2, 1 to 2, "r--")', 'invalid color'],
  ['plot({}, 1 to 2, 1 to 2, "-o")', 'invalid color'],
  ['plot({}, 1 to 2, 1 to 2, "loss")', 'invalid color'],
  ['hist({}, 1 to 2, "-r")', 'invalid color'],
  ['hist({ y: .[ -1, 2 .] })', 'negative'],
  ['plot({}, 1 to 2, 1 to 2, "sxy")', 'invalid series kind'],
  ['plot({}, 1 to 2, 3, "")', "value isn't iterable"],
  ['plot({}, sin, cos, "")', 'exactly one'],
  ['plot3({}, 1 to 2, 1 to 2, sin, "")', 'exactly one'],
  ['plot({}, 1 to 2, pow, "")', 'takes 2 arguments'],
  ['plot({}, 1 to 5, zeros(2, 3), "")', 'neither side fits'],
  ['plot({}, 1 to 1000000000000, sin, "")', 'too much data'],
  ['plot3({}, 1 to 3, zeros(3, 2), 1 to 2, "sxz")', 'needs 2x3'],
  ['heatmap({}, .[ .[ 1 .], .[ 1, 2 .] .])', 'row 2 of M'],
  ['heatmap({ ynames: "abc" }, eye(2))', 'each of the 2 rows'],
  ['imshow({ shape: .[ 2, 2 .] }, zeros(3, 4))', 'has 4 values'],
  ['closewindow(1)', 'window identifier'],
  ['record(plot({}), 1, {})', 'not a monitor'],
  ['monitor({ steps: 0 })', 'above 0'],
])('%s is fatal', (text, message) => {
  expect(() => runShowing(text)).toThrow(message);
});
