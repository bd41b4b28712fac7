"""The programs of programs.rhai, for CPython."""

import sys


def primes(limit: int) -> int:
    count = 0
    for n in range(2, limit):
        divisor = 2
        while divisor * divisor <= n and n % divisor != 0:
            divisor += 1
        if divisor * divisor > n:
            count += 1
    return count


def ways(steps: int) -> int:
    return 1 if steps < 2 else ways(steps - 1) + ways(steps - 2)


def bounces(count: int) -> int:
    balls = [{"height": 1.0 + n % 7, "speed": 0.0} for n in range(count)]
    hits = 0
    for _ in range(300):
        for n in range(count):
            balls[n]["speed"] -= 0.1
            balls[n]["height"] += 0.1 * balls[n]["speed"]
            if balls[n]["height"] < 0.0:
                balls[n]["speed"] = abs(balls[n]["speed"])
                hits += 1
    return hits


print({"loops": lambda: primes(200_000), "calls": lambda: ways(31), "maps": lambda: bounces(5000)}[sys.argv[1]]())
