#!/usr/bin/env python3
"""Times whole processes of libfeflow and FreeFEM in turn, and prints ratios from this one run.

Usage: run.py BUILD_FOLDER [NAME ...], where a name picks one of the benchmarks below.
"""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Callable

HERE = Path(__file__).resolve().parent
BUILD = Path(sys.argv[1]).resolve()
CORES = sorted(os.sched_getaffinity(0))


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str

    def json(self) -> dict[str, Any]:
        result: dict[str, Any] = json.loads(self.output)
        return result

    def number_after(self, words: str) -> float:
        found = re.findall(re.escape(words) + r" (\S+)", self.output)
        return float(found[-1])


def run(command: list[str], cores: int = 1, repeats: int = 1, statuses: tuple[int, ...] = (0,)) -> Run:
    """The run of median time, each in a new folder and bound to the first `cores` cores."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
            start = time.perf_counter()
            child = subprocess.Popen(command, cwd=folder, stdout=output, stderr=subprocess.DEVNULL,
                                     preexec_fn=lambda: os.sched_setaffinity(0, CORES[:cores]))
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode not in statuses:
                sys.exit(f"{' '.join(command)} ended with status {child.returncode}")
            output.seek(0)
            runs.append(Run(seconds, usage.ru_maxrss / 1024, output.read()))
    return sorted(runs, key=lambda one: one.seconds)[repeats // 2]


def tool(name: str, flags: str) -> list[str]:
    return [str(BUILD / "bin" / name), "--json", "--quiet", *flags.split()]


@cache
def freefem(script: str, *arguments: str) -> Run:
    if not shutil.which("FreeFem++-nw"):
        sys.exit("FreeFEM is missing: install the package freefem++")
    return run(["FreeFem++-nw", "-v", "0", str(HERE / script), *arguments], repeats=3)


missed: list[str] = []


def judge(what: str, value: float, low: float = -math.inf, high: float = math.inf) -> None:
    met = low <= value <= high
    target = f"at least {low:g}" if math.isinf(high) else f"at most {high:g}"
    print(f"  {what:<44}{value:10.3g}   {target:<18}{'' if met else 'MISSED'}", flush=True)
    if not met:
        missed.append(what)


def compare(ours: Run, theirs: Run, target: float = 10) -> None:
    print(f"  libfeflow {ours.seconds:.2f} s, {ours.megabytes:.0f} MB; "
          f"FreeFEM {theirs.seconds:.1f} s, {theirs.megabytes:.0f} MB")
    judge("times faster", theirs.seconds / ours.seconds, low=target)


def dfg() -> None:
    """DFG 2D-1, one core"""
    ours = run(tool("feflow-solve", "--case dfg-2d1 --rtol 2.5e-5 --atol 2e-6"), repeats=5)
    theirs = freefem("dfg-2d1.edp", "500", "35")
    compare(ours, theirs)
    judge("our relative error in drag", abs(ours.json()["cd"] / 5.57953523384 - 1), high=2.5e-5)
    judge("our error in lift", abs(ours.json()["cl"] - 0.010618948146), high=2e-6)
    print(f"  FreeFEM's are {abs(theirs.number_after('drag error')):.2g} "
          f"and {abs(theirs.number_after('lift error')) * 0.010618948146:.2g}")


def unsteady() -> None:
    """DFG 2D-3, one core"""
    ours = run(tool("feflow-unsteady", "--case dfg-2d3 --eta 0.08 --step-tol 5e-5"), repeats=5)
    theirs = freefem("dfg-2d3.edp", "56", "3000")
    compare(ours, theirs, target=5)
    judge("our relative error in peak drag", abs(ours.json()["cd_max"] / 2.950921575 - 1), high=1e-3)
    judge("our relative error in peak lift", abs(ours.json()["cl_max"] / 0.47795 - 1), high=2e-2)
    print(f"  FreeFEM's are {abs(theirs.number_after('drag error')):.2g} and {abs(theirs.number_after('lift error')):.2g}")


def stepping() -> None:
    """A time step of DFG 2D-2"""
    parts = run([str(BUILD / "tests/bench/stepping")])
    print("".join(f"  {line}\n" for line in parts.output.splitlines()), end="")
    judge("a step over a factorisation", parts.number_after("\nstep") / parts.number_after("factorisation"), high=0.5)


def optimum() -> None:
    """The plate's best speed at 10 degrees, one core"""
    ours = run(tool("feflow-optimize", "--alpha 10"), repeats=5)
    theirs = freefem("plate-optimum.edp", "10")
    compare(ours, theirs)
    judge("our peak memory, MB", ours.megabytes, high=500)
    judge("our relative error in the objective", abs(ours.json()["objective"] / 2.4698 - 1), high=1e-3)
    judge("our error in the speed", abs(ours.json()["speed"] - 0.929), high=0.005)
    print(f"  FreeFEM's are {abs(theirs.number_after('objective') / 2.4698 - 1):.2g} "
          f"and {abs(theirs.number_after('speed') - 0.929):.2g}")


def naca_4412_point(angle: float) -> str:
    x = (1 + math.cos(angle)) / 2
    half = math.copysign(0.6, math.sin(angle)) * (
        0.2969 * math.sqrt(x) - x * (0.1260 + x * (0.3516 - x * (0.2843 - x * 0.1036))))
    scale = 0.25 if x < 0.4 else 1 / 9
    camber = scale * (0.8 * x - x * x + (0 if x < 0.4 else 0.2))
    slope = math.atan(scale * (0.8 - 2 * x))
    return f"{x - half * math.sin(slope):.6f} {camber + half * math.cos(slope):.6f}\n"


def airfoil() -> None:
    """An aerofoil from a file, one core"""
    with tempfile.NamedTemporaryFile("w", suffix=".dat") as file:
        file.write("NACA 4412\n" + "".join(naca_4412_point(i * math.pi / 60) for i in range(121)))
        file.flush()
        ours = run(tool("feflow-solve", f"--airfoil {file.name} --alpha 6"), repeats=5)
    truth = run(tool("feflow-solve", "--airfoil naca4412 --alpha 6 --rtol 2e-5 --atol 0")).json()
    theirs = freefem("airfoil.edp", "0.02")
    compare(ours, theirs)
    judge("our larger relative error", max(abs(ours.json()[key] / truth[key] - 1) for key in ("cl", "cd")), high=1e-3)
    print(f"  FreeFEM's is {max(abs(theirs.number_after(key) / truth[key] - 1) for key in ('cl', 'cd')):.2g}")


def study() -> None:
    """The default study"""
    alone = run(tool("feflow-study", "--jobs 1"))
    shared = run(tool("feflow-study", "--jobs 2"), cores=2)
    print(f"  {alone.seconds:.1f} s on one rank, {shared.seconds:.1f} s on two")
    judge("its time on two, in FreeFEM optima", shared.seconds / freefem("plate-optimum.edp", "10").seconds, high=3)
    judge("times faster on two ranks than on one", alone.seconds / shared.seconds, low=1.7)
    pairs = zip(alone.json()["optima"], shared.json()["optima"])
    judge("difference of the objectives, in bars",
          max(abs(a["objective"] - b["objective"]) / a["objective_error"] for a, b in pairs), high=1)


def kernels() -> None:
    """Parts of a solve, at 10,000 triangles"""
    parts = run([str(BUILD / "tests/bench/kernels")])
    print("".join(f"  {line}\n" for line in parts.output.splitlines()), end="")
    judge("assembly over a MUMPS factorisation", parts.number_after("assembly") / parts.number_after("MUMPS"), high=0.1)
    judge("a gradient over a flow solve", parts.number_after("gradient") / parts.number_after("solve"), high=1)


def scaling() -> None:
    """The plate on a budget of 20,000 and of 200,000 triangles, one core"""
    small, large = (run(tool("feflow-solve", f"--alpha 10 --speed 1 --rtol 1e-9 --atol 0 --max-triangles {budget}"),
                        repeats=repeats, statuses=(1,)) for budget, repeats in ((20000, 3), (200000, 1)))
    for one in (small, large):
        print(f"  {one.json()['triangles']} triangles: {one.seconds:.1f} s, {one.megabytes:.0f} MB")
    judge("growth of time", large.seconds / small.seconds, high=25)
    judge("growth of memory", large.megabytes / small.megabytes, high=13)
    judge("kB a triangle", 1024 * large.megabytes / large.json()["triangles"], high=12)


def stall() -> None:
    """A time step on a C-grid, in ns a point"""
    def step(scale: int, splitting: int = 0, threads: int = 1, program: str = "stall") -> Run:
        return run([str(BUILD / "tests/bench" / program), str(scale), str(splitting), str(threads)], cores=threads)

    sizes = {scale: step(scale) for scale in (1, 2, 4, 8)}
    costs = {scale: one.number_after("cost") for scale, one in sizes.items()}
    for scale, one in sizes.items():
        print(f"  {1 + 148 * scale} x {1 + 50 * scale}: {costs[scale]:.0f} ns, {one.megabytes:.0f} MB")
    judge("times faster than the scalar build", step(1, program="stall-scalar").number_after("cost") / costs[1], low=2)
    judge("times faster than splitting by eigenvalues", step(1, splitting=1).number_after("cost") / costs[1], low=1)
    judge("times faster on two threads, at 593 x 201", costs[4] / step(4, threads=2).number_after("cost"), low=1.2)
    judge("growth of time, for 4 times the points", 4 * costs[8] / costs[4], high=5)
    judge("growth of memory", sizes[8].megabytes / sizes[4].megabytes, high=4.2)


def vortex() -> None:
    """The multipole sum, and a step of the particle method"""
    def once(particles: int, accuracy: float = 1e-6, threads: int = 1) -> float:
        command = [str(BUILD / "tests/bench/multipole"), str(particles), str(accuracy), str(threads)]
        return run(command, cores=threads).number_after("seconds")

    small, large, direct = once(100_000), once(1_000_000), once(100_000, accuracy=0)
    print(f"  100,000 particles {small:.3g} s, or {direct:.3g} s directly; a million {large:.3g} s")
    judge("growth of time, for 10 times the particles", large / small, high=12)
    judge("times faster than the direct sum", direct / small, low=30)
    judge("times faster on two threads", small / once(100_000, threads=2), low=1.7)
    steps = [run([str(BUILD / "tests/bench/particles"), str(count), str(threads)], cores=threads)
             for count, threads in ((100_000, 1), (1_000_000, 1), (100_000, 2))]
    costs = [one.number_after("seconds") for one in steps]
    print(f"  a whole step {costs[0]:.3g} s and {costs[1]:.3g} s; {steps[0].megabytes:.0f} MB and {steps[1].megabytes:.0f} MB")
    judge("growth of a step's time", costs[1] / costs[0], high=12)
    judge("bytes a particle, libraries included", steps[1].megabytes * 2**20 / steps[1].number_after("particles"), high=500)
    print(f"  a whole step, whose remeshing has one thread, is {costs[0] / costs[2]:.2f} times faster on two")


def flap() -> None:
    """Shocks on the Cartesian grid"""
    adaptive, uniform = (run([str(BUILD / "tests/bench/cartesian"), kind]) for kind in ("adaptive", "uniform"))
    for name, one in (("adaptive", adaptive), ("uniform", uniform)):
        print(f"  {name}: {one.number_after('seconds'):.3g} s, {one.number_after('cells'):.0f} cells at the end, "
              f"{one.number_after('cost'):.0f} ns a cell and step, error {one.number_after('error'):.3g}")
    judge("times faster than the uniform grid", uniform.number_after("seconds") / adaptive.number_after("seconds"), low=5)
    judge("its error over that grid's", adaptive.number_after("error") / uniform.number_after("error"), high=1.1)
    command = tool("feflow-flap", "--angle 15 --transition 250000 --preset fine")
    pairs = [(run(command), run(["mpiexec", "--allow-run-as-root", "-n", "2", *command], cores=2)) for _ in range(5)]
    one, two = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[len(pairs) // 2]
    print(f"  a steady flap on {one.json()['cells']:.0f} cells: {one.seconds:.1f} s on one rank, and {two.seconds:.1f} s on two")
    judge("times faster on two ranks", one.seconds / two.seconds, low=1.6)
    judge("their relative difference in separation", abs(two.json()["separation"] / one.json()["separation"] - 1), high=1e-3)


def main() -> None:
    benchmarks: list[Callable[[], None]] = [dfg, optimum, airfoil, study, kernels, scaling, unsteady, stepping, stall,
                                           vortex, flap]
    for benchmark in benchmarks:
        if len(sys.argv) == 2 or benchmark.__name__ in sys.argv[2:]:
            print(f"\n{benchmark.__doc__}", flush=True)
            benchmark()
    print(f"\nTargets missed: {len(missed)}")
    sys.exit(1 if missed else 0)


main()
