"""Seeded random scenarios with default settings: `make bench-stress`, or give the first seed and a
count. Each must succeed with its volume balanced and plausible speeds. Those that raise
`implausible` are listed, and fail if they are more than one in a hundred without roll waves."""
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import rivers  # noqa: E402
from program import run, warnings  # noqa: E402


def attempt(seed):
    """What is wrong, and the warnings."""
    scenario = rivers.usual(seed)
    try:
        result = run(scenario)
    except AssertionError as error:
        return f"failed: {error}", []
    excess = rivers.overspeed(result)
    return excess > 1 and f"{excess:.2f} times the plausible speed", list(warnings(result))


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:] or (0, 2000))
    seeds, codes, faults, surging = range(first, first + count), Counter(), 0, 0
    with ProcessPoolExecutor() as pool:
        for seed, (fault, warned) in zip(seeds, pool.map(attempt, seeds, chunksize=5)):
            codes.update(warned)
            if "implausible" in warned:
                surging += "roll_waves" not in warned
                print(f"seed {seed}: {', '.join(warned)}", flush=True)
            if fault:
                faults += 1
                print(f"seed {seed}: {fault}", flush=True)
    print(f"{count - faults} of {count} are sound. Warnings: {dict(codes.most_common())}")
    sys.exit(faults > 0 or surging > count / 100)
