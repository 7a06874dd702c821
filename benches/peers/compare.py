"""Solves each file of a benchmark set with a peer and with agrinet, one thread each, and prints both gaps."""

import argparse
import csv
import json
import math
import os
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import fleets


def agrinet(*arguments):
    command = [os.environ["AGRINET"], *map(str, arguments)]
    ended = subprocess.run(command, capture_output=True, text=True)
    if ended.returncode != 0:
        raise RuntimeError(ended.stderr)
    return json.loads(ended.stdout)


def checked(path, problem, trips, seconds):
    """The cost of a peer's trips by our checker; infinite if they break a rule."""
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.json"
        plan.write_text(json.dumps(fleets.plan_of(problem, trips)))
        ended = subprocess.run([os.environ["AGRINET"], "check", path, plan, "--json"], capture_output=True)
    report = json.loads(ended.stdout)
    return (report["objective"] if report["feasible"] else math.inf), seconds


def with_vroom(path, seconds):
    """Problems with `vehicles` and time windows."""
    problem = agrinet("convert", path)
    return checked(path, problem, *fleets.with_vroom(problem, seconds))


def with_pyvrp(path, seconds):
    """CVRPLIB and Cordeau files, and problems with `vehicles`.

    PyVRP takes whole numbers, so unrounded distances are scaled up.
    """
    import pyvrp

    problem = agrinet("convert", path)
    if "vehicles" in problem:
        return checked(path, problem, *fleets.with_pyvrp(problem, seconds))
    scale = 1 if problem.get("distance", {}).get("rounding") == "nearest" else 10_000
    fleet, model = problem["fleet"], pyvrp.Model()
    places = problem["sites"] + problem["sources"]
    locations = [model.add_location(place["x"], place["y"]) for place in places]
    limit = {"shift_duration": round(scale * fleet["max_route_length"])} if "max_route_length" in fleet else {}
    for site, location in zip(problem["sites"], locations):
        depot = model.add_depot(location)
        trucks = site.get("max_routes", len(problem["sources"]))
        model.add_vehicle_type(trucks, capacity=fleet["capacity"], start_depot=depot, end_depot=depot, **limit)
    for source, location in zip(problem["sources"], locations[len(problem["sites"]) :]):
        model.add_client(location, delivery=source["supply"], service_duration=round(scale * source.get("service", 0)))
    for a, start in zip(places, locations):
        for b, end in zip(places, locations):
            length = math.floor(scale * math.dist((a["x"], a["y"]), (b["x"], b["y"])) + 0.5)
            model.add_edge(start, end, distance=length, duration=length)
    result = model.solve(pyvrp.stop.MaxRuntime(seconds), seed=1, display=False)
    return result.cost() / scale, result.runtime


def with_lkh(path, _seconds):
    """TSPLIB files of type EUC_2D. LKH makes one run, to its own end."""
    import elkai

    text = path.read_text()
    if "EUC_2D" not in text:
        return None
    rows = (line.split() for line in text.split("NODE_COORD_SECTION")[1].splitlines())
    points = {row[0]: (float(row[1]), float(row[2])) for row in rows if len(row) == 3}
    started = time.perf_counter()
    tour = elkai.Coordinates2D(points).solve_tsp(runs=1)
    length = sum(math.floor(math.dist(points[a], points[b]) + 0.5) for a, b in zip(tour, tour[1:]))
    return length, time.perf_counter() - started


def with_highs(path, seconds):
    """Holmberg files, as the textbook model: assign each customer once, within the capacities of open sites.

    A row for each pair of a customer and a site would tighten it, but leaves HiGHS too little time to find plans.
    """
    import highspy

    problem = agrinet("convert", path)
    table, highs = problem["distance"]["tables"][0], highspy.Highs()
    costs = table["values"] if table["from"][0] == problem["sources"][0]["id"] else list(zip(*table["values"]))
    for option, value in {"output_flag": False, "threads": 1, "time_limit": seconds}.items():
        highs.setOptionValue(option, value)
    is_open = [highs.addBinary(obj=site.get("opening_cost", 0)) for site in problem["sites"]]
    sends = [[highs.addBinary(obj=cost) for cost in row] for row in costs]
    highs.addConstrs(highs.qsum(row) == 1 for row in sends)
    for site, opened, column in zip(problem["sites"], is_open, zip(*sends)):
        load = highs.qsum(source["supply"] * send for source, send in zip(problem["sources"], column))
        highs.addConstr(load <= site["capacity"] * opened)
    highs.minimize()
    return highs.getInfo().objective_function_value, highs.getRunTime()


def with_spopt(path, seconds):
    """Stars on a plane with `open_sites.max`, as its p-median model on HiGHS. The limit is on the solver alone."""
    import numpy as np
    import pulp
    from spopt.locate import PMedian

    problem = agrinet("convert", path)
    sources, sites = problem["sources"], problem["sites"]
    costs = np.array([[math.dist((a["x"], a["y"]), (b["x"], b["y"])) for b in sites] for a in sources])
    if problem.get("distance", {}).get("rounding") == "down":
        costs = np.floor(costs)
    supplies = np.array([source["supply"] for source in sources], dtype=float)
    capacities = np.array([site["capacity"] for site in sites]) if "capacity" in sites[0] else None
    started = time.perf_counter()
    # spopt weighs each distance by the supply, and these problems do not.
    model = PMedian.from_cost_matrix(
        costs / supplies[:, None], supplies, problem["open_sites"]["max"], facility_capacities=capacities
    )
    model.problem.solve(pulp.HiGHS(msg=False, timeLimit=seconds, threads=1))
    has_plan = model.problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    return (model.problem.objective.value() if has_plan else math.inf), time.perf_counter() - started


PEERS = {"pyvrp": with_pyvrp, "vroom": with_vroom, "lkh": with_lkh, "highs": with_highs, "spopt": with_spopt}


def compare(task):
    peer, path, best, seconds = task
    theirs = PEERS[peer](path, seconds)
    if theirs is None:
        return None
    command, key = ("tour", "length") if peer == "lkh" else ("solve", "objective")
    started = time.perf_counter()
    ours = agrinet(command, path, "--time-limit", seconds, "--threads", 1, "--json")
    elapsed = time.perf_counter() - started
    certified = ours[key] / ours["bound"] - 1 if ours.get("bound") else math.nan
    row = (100 * (theirs[0] / best - 1), theirs[1], 100 * (ours[key] / best - 1), elapsed, 100 * certified)
    print(f"{path.name:<20}" + "".join(f"{value:>10.3f}" for value in row), flush=True)
    return row


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("folder", type=Path, help="holds best.csv and the files that it lists")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--only", default="", help="only the files whose names contain one of these, apart by commas")
    parser.add_argument("--jobs", type=int, default=1, help="files side by side; keep it within the cores")
    arguments = parser.parse_args()
    with open(arguments.folder / "best.csv", newline="") as listing:
        files = [row for row in csv.DictReader(listing) if any(part in row["file"] for part in arguments.only.split(","))]
    tasks = [(arguments.peer, arguments.folder / row["file"], float(row["best"]), arguments.time_limit) for row in files]
    headings = [f"{arguments.peer} %", "seconds", "agrinet %", "seconds", "certified"]
    print(f"{'file':<20}" + "".join(f"{heading:>10}" for heading in headings), flush=True)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        rows = [row for row in pool.map(compare, tasks) if row]
    print(f"{f'mean of {len(rows)}':<20}" + "".join(f"{sum(column) / len(rows):>10.3f}" for column in zip(*rows)))


if __name__ == "__main__":
    main()
