"""Time the market schedule on a pglib-uc instance, alone or against PyPSA, and print the results as Markdown.

python benchmarks/schedule.py INSTANCE.json [--plain | --pypsa] [--hours 0 6 12 18] [--seeds 0]

With --pypsa, the status is 1 unless the costs agree and semrules takes at most half the CPU time in all.
"""

import argparse
import json
import sys
from pathlib import Path
from time import perf_counter, process_time

from schedule_fleet import HOURS, problem_of
from semrules._schedule.solver.program import OPTIONS
from semrules._schedule.solving import solve

SPEED_UP = 2


def timed(work, *args, **options):
    wall, cpu = perf_counter(), process_time()
    return work(*args, **options), perf_counter() - wall, process_time() - cpu


def show(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instance", type=Path, help="such as pglib-uc's rts_gmlc/2020-01-27.json")
    parser.add_argument("--plain", action="store_true", help="keep one price and one start cost for each unit")
    parser.add_argument("--pypsa", action="store_true", help="compare with PyPSA, on the plain fleet")
    parser.add_argument("--hours", type=int, nargs="+", default=[0, 6, 12, 18], help="where each horizon begins")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0], help="for HiGHS")
    parser.add_argument("--gap", type=float, default=0.01)
    parser.add_argument("--time-limit", type=float, default=600.0, help="seconds for each solve")
    options = parser.parse_args()
    try:
        instance = json.loads(options.instance.read_text(encoding="utf-8"))
        last = instance["time_periods"] - HOURS
    except (OSError, ValueError, KeyError, TypeError) as error:
        parser.error(f"{options.instance} is not a pglib-uc instance: {error}")
    if not all(0 <= hour <= last for hour in options.hours):
        parser.error(f"--hours must be from 0 to {last}")
    return options, instance


def main():
    options, instance = arguments()
    if options.pypsa:
        from schedule_pypsa import solve_with_pypsa
    heads = ["First hour", "Seed", "Model", "Cost", "Gap", "Wall s", "CPU s"]
    show(*heads)
    show(*["---"] * len(heads))
    ours = theirs = in_highs = 0.0
    agree = True
    for hour in options.hours:
        problem = problem_of(instance, hour, plain=options.plain or options.pypsa)
        for seed in options.seeds:
            OPTIONS["random_seed"] = seed
            found, wall, cpu = timed(solve, problem, gap=options.gap, time_limit=options.time_limit)
            show(hour, seed, "semrules", f"{found.cost:,.0f}", f"{found.gap:.2%}", f"{wall:.1f}", f"{cpu:.1f}")
            ours += cpu
            if options.pypsa:
                (cost, bound, inside), wall, cpu = timed(solve_with_pypsa, problem, options.gap, options.time_limit)
                show(hour, seed, "PyPSA", f"{cost:,.0f}", f"{1 - bound / cost:.2%}", f"{wall:.1f}", f"{cpu:.1f}")
                theirs, in_highs = theirs + cpu, in_highs + inside / wall * cpu
                # If the two models are of one problem, neither's bound can lie above the other's cost.
                agree &= max(bound, found.bound) <= min(cost, found.cost) * (1 + 1e-6)
                agree &= abs(cost - found.cost) <= options.gap * max(cost, found.cost)
    if not options.pypsa:
        return 0
    print(f"\nCosts {'agree' if agree else 'do not agree'} within the gap.")
    print(f"PyPSA took {theirs / ours:.1f} times the CPU time, and spent {in_highs / theirs:.0%} of it in HiGHS.")
    return 0 if agree and theirs >= SPEED_UP * ours else 1


if __name__ == "__main__":
    sys.exit(main())
