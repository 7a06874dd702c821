"""Walks the program over bad input, extreme magnitudes, time limits and Ctrl-C, and lists each broken promise.

It times the program, so it is no test: run it on an idle machine, with a release build. `make walk` does that.
"""

import argparse
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import bad_input
import clock
import magnitudes
from program import BrokenPromise, Program

# Each part yields pairs of a name and a case. Timed cases need the machine to themselves.
PARTS = {
    "bad-input": (bad_input.cases, os.cpu_count()),
    "magnitudes": (magnitudes.cases, os.cpu_count()),
    "time-limits": (clock.time_limits, 1),
    "ctrl-c": (clock.interrupts, 1),
}


def holds(binaries, name, case):
    with tempfile.TemporaryDirectory() as folder:
        try:
            case(Program(binaries, Path(folder)))
        except BrokenPromise as why:
            print(f"{name}: {why}", flush=True)
            return False
    return True


def main():
    parser = argparse.ArgumentParser(prog="walk", description=__doc__)
    parser.add_argument("binaries", type=Path, help="the folder with agrinet, built with HiGHS, and run-scale")
    parser.add_argument("--part", choices=PARTS, action="append", help="only this part; may be repeated")
    parser.add_argument("--only", default="", help="only the cases whose names contain this")
    arguments = parser.parse_args()
    binaries = arguments.binaries.resolve()
    results = []
    for part in arguments.part or PARTS:
        cases, workers = PARTS[part]
        with ThreadPoolExecutor(workers) as pool:
            walked = [pool.submit(holds, binaries, name, case) for name, case in cases() if arguments.only in name]
        own = [case.result() for case in walked]
        print(f"== {part}: {sum(own)} of {len(own)} cases hold", flush=True)
        results += own
    return 0 if results and all(results) else 1


sys.exit(main())
