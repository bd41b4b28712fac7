"""Times whole processes that take turns, and prints two tables of docs/performance.md: race.py PELLUCID"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from PIL import Image

from workloads import WORKLOADS

HERE, PELLUCID, ONLY = Path(__file__).parent, sys.argv[1], os.environ.get("ONLY", "")
ROUNDS = 5
# These take up to minutes, and one run says enough.
SLOW_PEERS = ["three", "vtk", "pygfx"]
Command = list[str | Path]


def timed(command: Command) -> tuple[float, bytes]:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[1]} failed:\n{done.stderr.decode()}")
    return time.perf_counter() - start, done.stdout


def in_turns(ours: Command, theirs: Command) -> tuple[float, float]:
    """A first round warms the caches, and shows that both print the same."""
    if timed(ours)[1] != timed(theirs)[1]:
        sys.exit(f"{ours} and {theirs} print different results")
    rounds = [(timed(ours)[0], timed(theirs)[0]) for _ in range(ROUNDS)]
    return median(own for own, _ in rounds), median(other for _, other in rounds)


def race(name: str, folder: Path) -> str:
    workload = WORKLOADS[name]
    last = f"{workload.frames - 1:03}.png"

    def peer(which: str) -> Command:
        (folder / which).mkdir()
        return [sys.executable, HERE / f"with_{which}.py", name, folder / which]

    flags = f"-Dworkload={workload.build.__name__} --samples 1 --frames 0-{workload.frames - 1}".split()
    size = f"--size={workload.size[0]}x{workload.size[1]}"
    ours: Command = [PELLUCID, "render", HERE / "workloads.rhai", *flags, size, "-o", folder / "###.png"]
    own, floor = in_turns(ours, peer("opengl"))
    got, want = (np.asarray(Image.open(path).convert("RGB"), int) for path in [folder / last, folder / "opengl" / last])
    differing = (abs(got - want).max(axis=2) > 8).mean()
    others = " | ".join(f"{timed(peer(which))[0] / floor:.1f}" for which in SLOW_PEERS)
    return f"| {workload.title} | {floor:.2f} s | **{own / floor:.2f}** | {others} | {differing:.2%} |"


print("\n| Workload | OpenGL | Pellucid over it | three.js | VTK | pygfx | Pixels that differ |\n" + "|---" * 7 + "|")
for name in (name for name in WORKLOADS if ONLY in f"peers {name}"):
    with tempfile.TemporaryDirectory() as folder:
        print(race(name, Path(folder)), flush=True)

print("\n| Program | Time over CPython |\n|---|---|")
for program in (program for program in ["loops", "calls", "maps"] if ONLY in f"programs {program}"):
    script: Command = [PELLUCID, "run", HERE / "programs.rhai", f"-Dprogram={program}"]
    rhai, python = in_turns(script, [sys.executable, HERE / "programs.py", program])
    print(f"| {program} | {rhai / python:.2f} |", flush=True)
