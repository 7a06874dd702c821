"""Wrong values, damaged files and wrong flags: each is refused with its cause, or else gives a sound plan."""

import shutil
from functools import partial

from program import require
from samples import LATEST, REMOVED, changed, is_number, key_of, one_value_a_key, stored

QUICKLY = ("--iterations", 200, "--threads", 1)
MAY_BE_NEGATIVE = {"x", "y", "lat", "lon", "emissions"}
ODD_VALUES = {"removed": REMOVED, "null": None, "empty text": "", "an empty list": [], "an empty object": {}, "true": True}
# Each with what its refusal must name.
WRONG_FLAGS = [
    ("solve --gap nan", "--gap"),
    ("solve --gap=-1", "--gap"),
    ("solve --gap 3 --method alns", "alns"),
    ("solve --time-limit nan", "--time-limit"),
    ("solve --time-limit=-1", "--time-limit"),
    ("solve --rounding sideways", "--rounding"),
    ("solve --set radios=5", "radios"),
    ("solve --set vehicles.tractor.count=1", "tractor"),
    ("solve --set sites[9].capacity=1", "sites"),
    ("solve --set vehicles.lorry.count=many", "count"),
    ("solve --set capacity", "capacity"),
    ("solve --map nowhere.osm.pbf", "map"),
    ("solve --params nowhere.toml", "nowhere.toml"),
    ("solve --params stars.problem.toml", "format"),
    ("solve --baseline nowhere.csv", "nowhere.csv"),
    ("solve --baseline stars.plan.json", "stars.plan.json"),
    ("solve --out plan.doc", "plan.doc"),
    ("solve --out nowhere/drivers.html", "nowhere"),
    ("solve --out vehicles.problem.json", "vehicles.problem.json"),
    ("solve --out routes.gpx", "routes.gpx"),
    ("sweep --vary open_sites", "open_sites"),
    ("sweep --vary open_sites=1..1000000", "100"),
    ("sweep --vary open_sites=1..3:0", "step"),
    ("sweep --vary open_sites=nan,1", "nan"),
    ("sweep --vary radios=1,2", "radios"),
    ("pareto", "plant-siting"),
]


def solve(program, problem, cause=None):
    ended = program.run("solve", problem, *QUICKLY, "--out", "plan.json")
    if cause:
        ended.require_refusal(cause)
    elif ended.status == 0:
        program.checked_plan(problem)


def wrong_problem(document, cause, program):
    solve(program, program.write("problem.json", document), cause)


def wrong_plan(problem, document, program):
    plan = program.write("wrong.json", document)
    program.run("check", problem, plan, "--out", "report.html")
    program.run("solve", problem, *QUICKLY, "--baseline", plan)
    ended = program.run("solve", problem, *QUICKLY, "--start", plan, "--out", "plan.json")
    require(ended.status != 1, f"a start has lost the problem its plan: {ended}")
    if ended.status == 0:
        program.checked_plan(problem)


def damaged_file(name, damage, program):
    shutil.copytree(LATEST, program.folder, dirs_exist_ok=True)
    (program.folder / name).write_bytes(damage((LATEST / name).read_bytes()))
    stem = name.split(".")[0]
    if name == "params.toml":
        program.run("solve", "vehicles.problem.json", *QUICKLY, "--params", name)
    elif ".plan." in name or ".today." in name:
        program.run("check", f"{stem}.problem.json", name)
    else:
        solve(program, name if ".problem." in name else f"{stem}.problem.toml")


def wrong_flag(line, cause, program):
    shutil.copytree(LATEST, program.folder, dirs_exist_ok=True)
    command, *flags = line.split()
    program.run(command, "vehicles.problem.json", *QUICKLY, *flags).require_refusal(cause)


def wrong_problems():
    for file, problem in stored("problem"):
        for path, value in one_value_a_key(problem):
            key = key_of(path).split(".")[-1]
            # Each change has a name, a place, a value, and what its refusal must name if it has to be refused.
            changes = [(name, path, odd, None) for name, odd in ODD_VALUES.items() if path]
            if is_number(value):
                changes.append(("text", path, "much", key))
                changes.append(("negative", path, -1, None if key in MAY_BE_NEGATIVE else key))
                changes.append(("too large", path, 1e300, key))
            elif isinstance(value, dict):
                changes.append(("an unknown key", (*path, "colour"), "red", "colour"))
            elif isinstance(value, list) and value:
                changes.append(("twice", path, value + value, None))
            for name, place, new, cause in changes:
                yield f"{file.name} {path}: {name}", partial(wrong_problem, changed(problem, place, new), cause)


def wrong_plans():
    for file, plan in stored("plan"):
        problem = file.with_name(file.name.replace(".plan.", ".problem."))
        for path, value in one_value_a_key(plan):
            if not path or path[0] in ("history", "costs", "comparison", "mean_harvest"):
                continue
            changes = {"removed": REMOVED}
            if is_number(value):
                changes |= {"negative": -1, "huge": 10**18}
            elif isinstance(value, str):
                changes["unknown"] = "nobody"
            elif isinstance(value, list):
                changes["twice"] = value + value
            for name, new in changes.items():
                yield f"{file.name} {path}: {name}", partial(wrong_plan, problem, changed(plan, path, new))


def cut(sevenths, content):
    return content[: len(content) * sevenths // 7]


def garbled(sevenths, content):
    kept = cut(sevenths, content)
    return kept + b"\xff\x00" + content[len(kept) + 2 :]


def cases():
    yield from wrong_problems()
    yield from wrong_plans()
    for file in sorted(LATEST.iterdir()):
        for damage in cut, garbled:
            for sevenths in range(7):
                name = f"{file.name}: {damage.__name__} at {sevenths}/7"
                yield name, partial(damaged_file, file.name, partial(damage, sevenths))
    for line, cause in WRONG_FLAGS:
        yield line, partial(wrong_flag, line, cause)
