"""Time the native search. Run it with nothing else running.

    python benchmarks/native.py                  # start, lengths, main and peers
    python benchmarks/native.py peers --golay-pair PATH/TO/main
    python benchmarks/native.py multipliers weights 77 169 d-optimal-169 memory shards slots
    python benchmarks/native.py main --avx2      # as on a processor without AVX-512

Each figure is for the whole command, in a process of its own, with compiled code cached.
"""

import argparse
import hashlib
import json
import os
import shlex
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from timing import LPSAT, Cost, measure

import lpsat
from lpsat.backends import Context, NativeBackend
from lpsat.problem import Problem

ROOT = Path(__file__).parent.parent
_WARM_UP = ("15 --backend recursive", "35", "37", "39", "45", "51", "55", "133 --multipliers 11")
_AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx,+avx2,+bmi,+bmi2,+fma,+lzcnt,+popcnt,+sse4.2",
}
PUBLISHED = json.loads((ROOT / "tests/data/published_pairs.json").read_text())


def solve(arguments: str, show: bool = True, env: dict[str, str] | None = None) -> Cost:
    cost = measure(*LPSAT, "solve", *shlex.split(arguments), cwd=str(ROOT), env=env)
    if show:
        pairs, digest = cost.output.count("\n"), hashlib.sha256(cost.output.encode()).hexdigest()
        print(f"{arguments:<48}{cost} {pairs:7,} pairs  {digest}", flush=True)
    return cost


def holds_published(cost: Cost, length: int, generator: int | None = None) -> None:
    for entry in PUBLISHED:
        wanted = entry["length"] == length and generator in entry.get("multipliers", [None])
        if wanted and str(lpsat.canonical(entry["u"], entry["v"])) not in cost.output:
            raise SystemExit(f"the pair of {entry['source']} is missing")


def start(options: argparse.Namespace) -> None:
    """The help text, and the first run, which compiles."""
    print(f"{'--help':<48}{min(measure(*LPSAT, '--help') for _ in range(5))}")
    with tempfile.TemporaryDirectory() as cache:
        print("with an empty cache:")
        solve("--length 55 --limit 1", env=os.environ | {"NUMBA_CACHE_DIR": cache})


def lengths(options: argparse.Namespace) -> None:
    for length in (35, 39, 45, 47, 49, 51, 53):
        solve(f"--length {length}")
    costs = [solve(f"--length {length}", show=False) for length in range(3, 49, 2)]
    print(f"every odd length from 3 to 47: {sum(cost.wall for cost in costs):.1f} s")


def main_job(options: argparse.Namespace) -> None:
    """55 on one core and on two, beside any other program that does the same."""
    one, two = (solve(f"--length 55 --jobs {jobs}") for jobs in (1, 2))
    print(f"two jobs are {one.wall / two.wall:.2f} times as fast as one")
    if options.baseline:
        other = measure(*shlex.split(options.baseline))
        print(f"{'the baseline':<48}{other}")
        print(f"CPU time over the baseline's: {one.cpu / other.cpu:.2f}, {two.cpu / other.cpu:.2f}")


def peers(options: argparse.Namespace) -> None:
    """The paper's recursion, and GolayPair if its path is given."""
    for length, factor in ((35, 5), (39, 3)):
        for backend in ("native", "recursive"):
            solve(f"--length {length} --jobs 1 --backend {backend}")
        if options.golay_pair:
            arguments = f"{length} --paf=-2 -c {factor} 1 -d r gen sort match uncompress"
            with tempfile.TemporaryDirectory() as folder:
                cost = measure(options.golay_pair.resolve(), *arguments.split(), cwd=folder)
            print(f"{'GolayPair ' + arguments.split(' -d')[0]:<48}{cost}", flush=True)


def multipliers(options: argparse.Namespace) -> None:
    for length, generator in ((117, 16), (117, 61), (129, 49), (133, 11), (147, 67)):
        holds_published(solve(f"--length {length} --multipliers {generator}"), length, generator)
    print(solve("--length 85 --multipliers 69 --limit 1").output, end="")
    solve("--length 195 --multipliers 94")
    solve("--length 339 --multipliers 44")


def weights(options: argparse.Namespace) -> None:
    """D-optimal searches, and what a candidate costs beside one of a Legendre search."""
    for length, generator in ((111, 10), (117, 16), (129, 49)):
        solve(f"--length {length} --multipliers {generator} --design d-optimal")
    for length, generator in ((49, 1), (129, 49)):
        costs = []
        for design in ("legendre", "d-optimal"):
            backend = NativeBackend(Problem.of(length, multipliers=generator, design=design))
            backend.prepare()
            start = time.process_time()
            for unit in backend.units():
                backend.run(unit.number, Context(lambda pairs: None))
            costs.append((time.process_time() - start) / backend.total_cost)
        print(f"at {length}, a D-optimal candidate costs {costs[1] / costs[0]:.2f} times as much")


def first_77(options: argparse.Namespace) -> None:
    holds_published(solve("--instance instances/suite/77-paper.json"), 77)
    costs = [solve(f"--length 77 --limit 1 --seed {seed}") for seed in range(options.seeds)]
    print(*(cost.output for cost in costs), sep="", end="")
    wall = statistics.mean(cost.wall for cost in costs)
    cpu = statistics.mean(cost.cpu for cost in costs)
    print(f"mean {wall:.0f} s, {cpu:.0f} CPU s")


def first_169(options: argparse.Namespace) -> None:
    for seed in range(min(options.seeds, 3)):
        cost = solve(f"--length 169 --multipliers 22 --limit 1 --memory 3G --seed {seed}")
        print(cost.output, end="")


def d_optimal_169(options: argparse.Namespace) -> None:
    print(solve("--length 169 --design d-optimal --multipliers 22 --limit 1").output, end="")


def memory(options: argparse.Namespace) -> None:
    """The largest family at 51 has over ten times the keys that fit under this cap."""
    solve("--length 51 --memory 320M")
    with tempfile.TemporaryDirectory() as cache:
        print("with an empty cache:")
        solve("--length 51 --memory 400M", env=os.environ | {"NUMBA_CACHE_DIR": cache})


def shards(options: argparse.Namespace) -> None:
    """57 in eight shards, which must merge to the census."""
    with tempfile.TemporaryDirectory() as folder:
        runs = [f"{folder}/{n}" for n in range(8)]
        costs = [solve(f"--length 57 --shard {n}/8 --run {run}").cpu for n, run in enumerate(runs)]
        is_census(measure(*LPSAT, "merge", *runs).output, 57)
    print(f"the slowest of 8 shards: {max(costs) / sum(costs):.2f} of {sum(costs):.0f} CPU s")


def slots(options: argparse.Namespace) -> None:
    """53 with a run folder: unbroken, and then stopped after each sixth of that time."""
    with tempfile.TemporaryDirectory() as folder:
        sixth = solve(f"--length 53 --run {folder}/whole").wall / 6
        command = [*LPSAT, "solve", "-l", "53", "--run", f"{folder}/slots", f"--time-limit={sixth}"]
        for count in range(1, 50):
            if not (done := subprocess.run(command, capture_output=True, text=True)).returncode:
                print(f"finished in {count} slots of {sixth:.1f} s")
                break
    is_census(done.stdout, 53)


def is_census(text: str, length: int) -> None:
    if text != "".join(f"{pair}\n" for pair in lpsat.catalogue.census(length)):
        raise SystemExit(f"the list at {length} is not that of the census")


PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    "start": start,
    "lengths": lengths,
    "main": main_job,
    "peers": peers,
    "multipliers": multipliers,
    "weights": weights,
    "77": first_77,
    "169": first_169,
    "d-optimal-169": d_optimal_169,
    "memory": memory,
    "shards": shards,
    "slots": slots,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(PARTS)}")
    parser.add_argument("--golay-pair", type=Path, help="the program of tylerlumsden/GolayPair")
    parser.add_argument("--baseline", help="a command that lists 55, to be timed beside ours")
    parser.add_argument("--seeds", type=int, default=5, help="searches for a first pair")
    parser.add_argument("--avx2", action="store_true", help="compile for AVX2 only")
    options = parser.parse_args()
    os.environ.update(_AVX2 if options.avx2 else {})
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for arguments in _WARM_UP:
        solve(f"--limit 1 --length {arguments}", show=False)
    for name in options.parts or list(PARTS)[:4]:
        print(f"\n{name}", flush=True)
        PARTS[name](options)


if __name__ == "__main__":
    main()
