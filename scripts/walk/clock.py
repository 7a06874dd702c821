"""Every command and method ends on time, and Ctrl-C leaves the best plan so far."""

import random
from functools import partial

from program import require

SHAPES = ["stars", "tours", "one-site", "location-routing", "vehicles", "storage-network", "repeats", "plant-siting"]
SMALL = "--sources 100 --sites 10"
MEDIUM = "--sources 1000 --sites 50"
LARGE = "--sources 20000 --sites 1000"
LARGEST = "--sources 100000 --sites 20000"
SECONDS = 1.5
# The largest problems take some seconds to their first plan.
LARGEST_SECONDS = 10
PUBLISHED = {
    "tours": ["cvrpc", "cvrpc-relaxed", "scvrp"],
    "location-routing": ["milp-published", "vansas-1", "alns", "vns"],
    "storage-network": ["milp-published", "water-flow", "tabu"],
    "plant-siting": ["modde", "ils-sbmrw"],
}


def jobs():
    """Each is what `run-scale` draws, and a command for it."""
    for shape in SHAPES:
        yield f"{shape} {LARGE}", "solve"
        yield f"{shape} {MEDIUM} --seasons 3", "solve"
        yield f"{shape} {SMALL}", "solve --method milp"
    for shape in "stars", "location-routing", "vehicles":
        yield f"{shape} {MEDIUM}", "solve --gap 0"
        yield f"{shape} {MEDIUM}", "sweep --vary open_sites.max=20,30,40"
    for shape, methods in PUBLISHED.items():
        for method in methods:
            yield f"{shape} {SMALL}", f"solve --method {method}"
    yield f"plant-siting {SMALL}", "pareto"


def require_on_time(ended, seconds):
    require(ended.seconds <= 1.05 * seconds + 0.3, f"took {ended.seconds:.2f} s of {seconds} s")


def time_limit(drawn, line, seconds, program):
    command, *flags = line.split()
    require_on_time(program.run(command, program.draw(*drawn.split()), *flags, "--time-limit", seconds), seconds)


def long_tour(program):
    draw = random.Random(1).random
    (program.folder / "stops.csv").write_text("x,y\n" + "".join(f"{draw() * 1e4},{draw() * 1e4}\n" for _ in range(50_000)))
    require_on_time(program.run("tour", "stops.csv", "--time-limit", SECONDS), SECONDS)


def street_grid(program):
    """A map that takes far longer to prepare than the time limit allows."""
    side = 400
    with open(program.folder / "grid.osm", "w") as osm:
        osm.write('<osm version="0.6">\n')
        for node in range(side * side):
            osm.write(f'<node id="{node + 1}" lat="{16 + node // side / 1e3}" lon="{103 + node % side / 1e3}"/>\n')
        streets = [range(row * side, (row + 1) * side) for row in range(side)]
        for way, nodes in enumerate([*streets, *zip(*streets)]):
            members = "".join(f'<nd ref="{node + 1}"/>' for node in nodes)
            osm.write(f'<way id="{way + 1}">{members}<tag k="highway" v="residential"/></way>\n')
        osm.write("</osm>\n")
    sources = [{"id": "a", "lat": 16.01, "lon": 103.01, "supply": 1}]
    sites = [{"id": "b", "lat": 16.39, "lon": 103.39}]
    problem = {"format": 1, "problem": "clustering", "sources": sources, "sites": sites, "distance": {"map": "grid.osm"}}
    return program.write("problem.json", problem)


def slow_map(program):
    require_on_time(program.run("solve", street_grid(program), "--time-limit", SECONDS), SECONDS)


def time_limits():
    for drawn, line in jobs():
        yield f"{line} on {drawn}", partial(time_limit, drawn, line, SECONDS)
    for drawn in [f"{shape} {LARGEST}" for shape in SHAPES] + ["stars --sources 50000 --sites 5000 --seasons 4"]:
        yield f"solve on the largest: {drawn}", partial(time_limit, drawn, "solve", LARGEST_SECONDS)
    yield "a long tour", long_tour
    yield "a slow map", slow_map


def require_prompt(ended):
    require(ended.seconds <= 1, f"went on for {ended.seconds:.2f} s after Ctrl-C")


def interrupt(drawn, line, program):
    command, *flags = line.split()
    problem = program.draw(*drawn.split())
    ended = program.run(command, problem, *flags, "--time-limit", 600, "--out", "plan.json", ctrl_c_after=SECONDS)
    require_prompt(ended)
    # A model may have found nothing yet, but `auto` has a plan at once on all but large problems.
    require(ended.status == 0 or "--method" in flags or LARGE in drawn, f"the work is lost: {ended}")
    if ended.status == 0 and command == "solve":
        program.checked_plan(problem)


def interrupted_map(program):
    require_prompt(program.run("solve", street_grid(program), ctrl_c_after=SECONDS))


def interrupts():
    for drawn, line in jobs():
        yield f"Ctrl-C in {line} on {drawn}", partial(interrupt, drawn, line)
    yield "Ctrl-C in a slow map", interrupted_map
