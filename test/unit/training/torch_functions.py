"""Writes seeded random cases for the network built-ins, with PyTorch's outputs and gradients.

Usage: torch_functions.py ROUNDS SCALE. A case is an Unlab expression of the inputs p.NAME.
"""
import json, math, random, sys
import numpy as np
import torch
import torch.nn.functional as F

ROUNDS, SCALE = int(sys.argv[1]), int(sys.argv[2])


def upto(most):
    return random.randint(1, most * SCALE)


def pair(least, most):
    first = random.randint(least, most)
    return (first, random.choice([first, random.randint(least, most)]))


def unlab(values):
    return ".[ " + ", ".join(map(str, values)) + " .]"


def pictures(channels, reach):
    shape = (channels, reach[0] - 1 + upto(7), reach[1] - 1 + upto(7))
    return shape, torch.randn(math.prod(shape), upto(6))


def on_pictures(f, x, shape):
    return f(x.T.reshape(-1, *shape)).flatten(1).T


def conv(turn):
    if turn % 2 == 0:
        side = random.choice([3, 3, 1, 5])
        size, stride, padding, dilation, groups = (side, side), (1, 1), (side // 2,) * 2, (1, 1), 1
    else:
        size, stride, padding, dilation = pair(1, 4), pair(1, 3), pair(0, 3), pair(1, 2)
        groups = random.randint(1, 3)
    inputs, outputs = upto(5), groups * upto(6)
    reach = [max(1, d * (s - 1) + 1 - 2 * p) for s, p, d in zip(size, padding, dilation)]
    shape, x = pictures(groups * inputs, reach)
    p = {"x": x, "W": torch.randn(outputs, inputs * math.prod(size))}
    if turn % 4 != 3:
        p["b"] = torch.randn(outputs, 1)
    window = f"size: {unlab(size)}; stride: {unlab(stride)}; padding: {unlab(padding)}"
    window += f"; dilation: {unlab(dilation)}; groups: {groups}"

    def f(x, W, b=None):
        W, b = W.reshape(outputs, inputs, *size), b if b is None else b[:, 0]
        return on_pictures(lambda x: F.conv2d(x, W, b, stride, padding, dilation, groups), x, shape)

    return f"conv2d(p.x, {unlab(shape)}, p.W, {'p.b' if 'b' in p else 'none'}, {{ {window} }})", p, f


def wide_conv(turn):
    """Large enough for many blocks and pieces, and at 3 x 3 for Winograd's method."""
    side = 5 if turn % 4 == 3 else 3
    inputs, outputs = random.randint(32, 32 + 8 * SCALE), random.randint(32, 32 + 24 * SCALE)
    shape = (inputs, random.randint(6, 9), random.randint(6, 9))
    padding = (1, 1) if turn % 2 == 0 else pair(0, 2)
    x = torch.randn(math.prod(shape), random.randint(16, 40 * SCALE if turn > 1 else 17))
    p = {"x": x, "W": torch.randn(outputs, inputs * side * side), "b": torch.randn(outputs, 1)}

    def f(x, W, b):
        W = W.reshape(outputs, inputs, side, side)
        return on_pictures(lambda x: F.conv2d(x, W, b[:, 0], 1, padding), x, shape)

    return f"conv2d(p.x, {unlab(shape)}, p.W, p.b, {{ size: {side}; padding: {unlab(padding)} }})", p, f


def pooling(name, pool):
    def case(turn):
        size, stride = ((2, 2), (2, 2)) if turn % 2 == 0 else (pair(1, 3), pair(1, 3))
        padding = [random.randint(0, side // 2) * (turn % 2) for side in size]
        shape, x = pictures(upto(5), size)
        window = f"size: {unlab(size)}; stride: {unlab(stride)}; padding: {unlab(padding)}"
        f = lambda x: on_pictures(lambda x: pool(x, size, stride, padding), x, shape)
        # Rounding makes ties, of which the first must get the gradient.
        return f"{name}(p.x, {unlab(shape)}, {{ {window} }})", {"x": (2 * x).round()}, f

    return case


def upsample(turn):
    factor = pair(1, 3)
    shape, x = pictures(upto(4), (1, 1))
    f = lambda x: on_pictures(lambda x: F.interpolate(x, scale_factor=factor), x, shape)
    return f"upsample2d(p.x, {unlab(shape)}, {unlab(factor)})", {"x": x}, f


def standardize(turn):
    def f(x):
        lines = x if turn % 2 else x.T
        result = F.layer_norm(lines, lines.shape[1:], eps=1e-3)
        return result if turn % 2 else result.T

    # A mean far from 0 defeats a variance taken as a difference of squares.
    x = 30 + torch.randn(3 + upto(40), 3 + upto(40))
    return f"standardize(p.x, {1 + turn % 2}, 1e-3)", {"x": x}, f


def attend(turn):
    heads, size, length, samples = random.randint(1, 3), upto(9), upto(11), random.randint(1, 3)
    causal = turn % 2 == 0

    def f(q, k, v):
        q, k, v = (x.T.reshape(samples, length, heads, size).transpose(1, 2) for x in (q, k, v))
        scores = q @ k.transpose(2, 3) / math.sqrt(size)
        if causal:
            scores = scores + torch.full((length, length), -math.inf).triu(1)
        return (scores.softmax(-1) @ v).transpose(1, 2).reshape(-1, heads * size).T

    options = f"heads: {heads}; length: {length}; causal: {str(causal).lower()}"
    p = {name: torch.randn(heads * size, length * samples) for name in "qkv"}
    return f"attend(p.q, p.k, p.v, {{ {options} }})", p, f


def recurrence(name, gates, cell):
    def case(turn):
        inputs, hidden, length, samples = upto(9), upto(12), upto(4), upto(6)
        columns = {"W": inputs, "U": hidden, "b": 1, "c": 1}
        p = {key: torch.randn(gates * hidden, n) / math.sqrt(n) for key, n in columns.items()}
        p["x"] = torch.randn(inputs, length * samples)

        def f(x, W, U, b, c):
            zero = torch.zeros(1, samples, hidden, dtype=x.dtype)
            state, weights = (zero, zero) if gates == 4 else zero, [W, U, b[:, 0], c[:, 0]]
            tokens = x.T.reshape(samples, length, inputs)
            steps = cell(tokens, state, weights, True, 1, 0.0, False, False, True)[0]
            return steps.reshape(-1, hidden).T

        return f"{name}(p.x, p, {length})", p, f

    return case


KINDS = [
    wide_conv,
    conv, lambda turn: conv(2 * turn + 1), pooling("maxpool2d", F.max_pool2d),
    pooling("avgpool2d", F.avg_pool2d), upsample, standardize, attend,
    recurrence("lstmsteps", 4, torch.lstm), recurrence("grusteps", 3, torch.gru),
]

torch.set_num_threads(1)
torch.manual_seed(SCALE)
random.seed(SCALE)
cases, arrays = [], {}
for turn in range(ROUNDS):
    for kind in KINDS:
        code, inputs, f = kind(turn)
        inputs = {name: x.double().requires_grad_() for name, x in inputs.items()}
        output = f(**inputs)
        slope = torch.randn(output.shape)
        (output * slope).sum().backward()
        found = {"output": output, "slope": slope, **inputs}
        found.update({"d" + name: x.grad for name, x in inputs.items()})
        for name, x in found.items():
            arrays[f"{len(cases)}.{name}"] = np.ascontiguousarray(x.detach().float().numpy())
        cases.append({"code": code, "inputs": {name: list(x.shape) for name, x in inputs.items()}})
np.savez("cases.npz", **arrays)
print(json.dumps(cases))
