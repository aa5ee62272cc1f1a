"""The workloads beside this file, in plain Python on lists: twins.py NAME [ARGS]."""
import sys
import time
from math import cos, sin, sqrt


def spring():
    def simulate(n, k):
        x, v, dt, peak, i = 1.0, 0.0, 0.001, 0.0, 0
        while i < n:
            v = v - dt * k * x
            x = x + dt * v
            peak = max(peak, abs(v) / k)
            i = i + 1
        return peak

    return lambda: simulate(5000000, 4)


def nested():
    def run(n=200):
        grid = [[0.0] * n for _ in range(n)]
        fresh = [[0.0] * n for _ in range(n)]
        for j in range(n):
            grid[0][j] = fresh[0][j] = 1.0
        for _ in range(100):
            for i in range(1, n - 1):
                for j in range(1, n - 1):
                    fresh[i][j] = (grid[i - 1][j] + grid[i + 1][j] + grid[i][j - 1] + grid[i][j + 1]) / 4
            grid, fresh = fresh, grid
        total = 0
        for row in grid:
            for heat in row:
                total = total + heat
        return total

    return run


def seidel(n, sweeps):
    def relax(U, n, sweeps):
        for _ in range(sweeps):
            for i in range(1, n - 1):
                for j in range(1, n - 1):
                    U[i][j] = 0.25 * (U[i - 1][j] + U[i + 1][j] + U[i][j - 1] + U[i][j + 1])
        return U

    U = [[float(i == 0)] * n for i in range(n)]
    return lambda: relax(U, n, sweeps)[2][n // 2 - 1]


def bodies():
    class Body:
        def __init__(self, i):
            self.x, self.y, self.z, self.mass = sin(i), cos(2 * i), i / 8, i
            self.vx = self.vy = self.vz = 0

    def advance(bodies, dt):
        n = len(bodies)
        for i in range(n):
            a = bodies[i]
            for j in range(i + 1, n):
                b = bodies[j]
                dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
                squared = dx * dx + dy * dy + dz * dz + 1
                pull = dt / (squared * sqrt(squared))
                a.vx -= dx * b.mass * pull
                a.vy -= dy * b.mass * pull
                a.vz -= dz * b.mass * pull
                b.vx += dx * a.mass * pull
                b.vy += dy * a.mass * pull
                b.vz += dz * a.mass * pull
        for body in bodies:
            body.x += dt * body.vx
            body.y += dt * body.vy
            body.z += dt * body.vz

    def run():
        bodies = [Body(i) for i in range(1, 9)]
        for _ in range(50000):
            advance(bodies, 0.00001)
        return bodies[0].z

    return run


def distance():
    def run(a, b):
        table = [[0] * (len(b) + 1) for _ in range(len(a) + 1)]
        for i in range(len(a) + 1):
            table[i][0] = i
        for j in range(len(b) + 1):
            table[0][j] = j
        for i in range(len(a)):
            for j in range(len(b)):
                cost = 1
                if a[i] == b[j]:
                    cost = 0
                shorter = min(table[i][j + 1], table[i + 1][j]) + 1
                table[i + 1][j + 1] = min(shorter, table[i][j] + cost)
        return table[-1][-1]

    a, b = ("".join("acgt"[i * i // step % 4] for i in range(1, 1501)) for step in (7, 11))
    return lambda: run(a, b)


def sorting():
    def swap(a, i, j):
        a[i], a[j] = a[j], a[i]

    def quicksort(a, low, high):
        if low >= high:
            return
        pivot = a[(low + high) // 2]
        i, j = low, high
        while i <= j:
            while a[i] < pivot:
                i += 1
            while a[j] > pivot:
                j -= 1
            if i <= j:
                swap(a, i, j)
                i += 1
                j -= 1
        quicksort(a, low, j)
        quicksort(a, i, high)

    def run():
        a, state = [], 1
        for _ in range(300000):
            state = state * 48271 % 2147483647
            a.append(state / 2147483647.0)
        quicksort(a, 0, len(a) - 1)
        return a[99999]

    return run


def product():
    def run(a, b):
        n = len(a)
        c = [[0.0] * n for _ in range(n)]
        for i in range(n):
            for j in range(n):
                total = 0
                for k in range(n):
                    total += a[i][k] * b[k][j]
                c[i][j] = total
        return c[2][4]

    a = [[sin(i + j) for j in range(1, 201)] for i in range(1, 201)]
    b = [[cos(i - j) for j in range(1, 201)] for i in range(1, 201)]
    return lambda: run(a, b)


def paths():
    def run(n=160):
        d = [[(i * 37 + j * j * 11) % 97 + 1.5 for j in range(1, n + 1)] for i in range(1, n + 1)]
        for k in range(n):
            for i in range(n):
                for j in range(n):
                    if d[i][k] + d[k][j] < d[i][j]:
                        d[i][j] = d[i][k] + d[k][j]
        return d[2][n - 1]

    return run


def life():
    def run(n=64):
        numbers = range(1, n + 1)
        cells = [[int((i * i + 3 * j * j + i * j) % 7 < 3) for j in numbers] for i in numbers]
        for _ in range(60):
            following = []
            for i in range(n):
                row = []
                for j in range(n):
                    around = 0
                    for di in (-1, 0, 1):
                        for dj in (-1, 0, 1):
                            if di != 0 or dj != 0:
                                around += cells[(i + di) % n][(j + dj) % n]
                    if around == 3 or (around == 2 and cells[i][j] == 1):
                        row.append(1)
                    else:
                        row.append(0)
                following.append(row)
            cells = following
        return sum(map(sum, cells))

    return run


def calls():
    def slope(time, y):
        return time * 0.001 - y * y / (1 + y * y)

    def run():
        y, h = 1.0, 0.00001
        for i in range(1, 500001):
            time = i * h
            k1 = slope(time, y)
            k2 = slope(time + h / 2, y + h / 2 * k1)
            k3 = slope(time + h / 2, y + h / 2 * k2)
            k4 = slope(time + h, y + h * k3)
            y += h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        return y

    return run


def field():
    class Plate:
        def __init__(self, n):
            self.U = [[float(i == 0)] * n for i in range(n)]
            self.h = 0.25

    def run(s, n):
        for _ in range(300):
            for i in range(1, n - 1):
                for j in range(1, n - 1):
                    s.U[i][j] = s.h * (s.U[i - 1][j] + s.U[i + 1][j] + s.U[i][j - 1] + s.U[i][j + 1])
        return s.U[2][49]

    return lambda: run(Plate(100), 100)


work = globals()[sys.argv[1]](*map(int, sys.argv[2:]))
start = time.perf_counter()
result = work()
print("result %.4f ms %.1f" % (result, 1000 * (time.perf_counter() - start)))
