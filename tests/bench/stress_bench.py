"""Seeded random scenarios with default settings: `make bench-stress`, or give the first seed and a
count. Each must succeed with its volume balanced, plausible speeds and its physical bounds kept.
Only roll waves may break those."""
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
    excess, warned = rivers.overspeed(result), list(warnings(result))
    if "implausible" in warned and "roll_waves" not in warned:
        return next(each["message"] for each in result["summary"]["warnings"]
                    if each["code"] == "implausible"), warned
    return excess > 1 and f"{excess:.2f} times the plausible speed", warned


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:] or (0, 2000))
    seeds, codes, faults = range(first, first + count), Counter(), 0
    with ProcessPoolExecutor() as pool:
        for seed, (fault, warned) in zip(seeds, pool.map(attempt, seeds, chunksize=5)):
            codes.update(warned)
            if fault:
                faults += 1
                print(f"seed {seed}: {fault}", flush=True)
    print(f"{count - faults} of {count} are sound. Warnings: {dict(codes.most_common())}")
    sys.exit(faults > 0)
