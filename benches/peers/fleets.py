"""PyVRP and VROOM on problems with `vehicles`. Each returns its trips, for agrinet's checker to price, and its seconds.

They cover what the benchmark sets use, and refuse any other key. A trip is (vehicle, truck, sources), with the vehicle
and the sources as indices.
"""

import datetime
import math
import time

import numpy as np

KEYS = {
    "sources": "id x y supply earliest latest service_time deliver_by vehicles skip_cost",
    "sites": "id x y required",
    "vehicles": "id count capacity fixed_cost cost_per_distance earliest latest max_duration max_trips site",
}
TIMES = ["earliest", "latest", "service_time", "deliver_by", "max_duration"]
COSTS = ["fixed_cost", "cost_per_distance", "skip_cost"]
# Both peers take whole numbers, so unrounded distances are counted in thousandths.
FINE = 1000
# The distance to a source that a type may not reach: above any whole plan, and far from overflowing a penalty.
FORBIDDEN = 10**10


def in_whole_units(problem):
    """The same problem in units in which a leg takes its length in minutes, and each cost per distance is whole."""
    pace = problem.get("time", {}).get("speed", 60) / 60
    rates = [vehicle.get("cost_per_distance", 1) for vehicle in problem["vehicles"]]
    money = 1
    while money < FINE and not all(math.isclose(money * rate, round(money * rate)) for rate in rates):
        money *= 10
    factors = dict.fromkeys(TIMES, pace) | dict.fromkeys(COSTS, money)

    def restated(item):
        return {key: factors[key] * value if key in factors else value for key, value in item.items()}

    vehicles = [restated({"cost_per_distance": 1} | vehicle) for vehicle in problem["vehicles"]]
    problem = problem | {"sources": [restated(source) for source in problem["sources"]], "vehicles": vehicles}
    return problem | {"time": problem["time"] | {"speed": 60}} if "time" in problem else problem


def require_keys(problem, unsupported=""):
    for name, known in KEYS.items():
        unknown = {key for item in problem[name] for key in item} - (set(known.split()) - set(unsupported.split()))
        if unknown:
            raise SystemExit(f"this peer is not given these keys of {name}: {', '.join(sorted(unknown))}")
    if problem.get("time", {"speed": 60}) != {"speed": 60} or "tables" in problem.get("distance", {}):
        raise SystemExit("the peers are given only straight lines, at one speed")


def distances(problem):
    """The matrix over the sites and then the sources, and what it was multiplied by to be whole."""
    rule = problem.get("distance", {})
    points = np.array([(place["x"], place["y"]) for place in problem["sites"] + problem["sources"]], dtype=float)
    exact = rule.get("scale", 1) * np.linalg.norm(points[:, None] - points[None, :], axis=2)
    rounding = rule.get("rounding", "none")
    scale = FINE if rounding == "none" else 1
    shift = {"none": 0.5, "nearest": 0.5, "down": 1e-9, "up": 1 - 1e-9}[rounding]
    return np.floor(scale * exact + shift).astype(np.int64), scale


def depot_of(problem, vehicle):
    ids = [site["id"] for site in problem["sites"]]
    if "site" not in vehicle and len(ids) > 1:
        raise SystemExit("the peers cannot choose a truck's site")
    return ids.index(vehicle.get("site", ids[0]))


def backwards(problem):
    """The same problem with the clock run backwards, which turns `deliver_by` into PyVRP's release times."""
    end = max(vehicle["latest"] for vehicle in problem["vehicles"])

    def mirrored(item):
        last_start = end - item.get("service_time", 0)
        return item | {
            "earliest": max(0, last_start - item.get("latest", end)),
            "latest": last_start - item.get("earliest", 0),
            "release": max(0, end - item.get("deliver_by", end)),
        }

    return problem | {name: [mirrored(item) for item in problem[name]] for name in ("sources", "vehicles")}


def pyvrp_data(problem):
    import pyvrp

    matrix, scale = distances(problem)
    sites, sources = problem["sites"], problem["sources"]

    def scaled(item, **keys):
        return {name: round(scale * item[key]) for name, key in keys.items() if key in item}

    # Loads are scaled with the costs, as PyVRP's own reader does, so that its penalties suit them.
    clients = [
        pyvrp.Client(
            len(sites) + index,
            delivery=[round(scale * source["supply"])],
            required="skip_cost" not in source,
            **scaled(source, tw_early="earliest", tw_late="latest", service_duration="service_time"),
            **scaled(source, release_time="release", prize="skip_cost"),
        )
        for index, source in enumerate(sources)
    ]
    profiles, types = {}, []
    for vehicle in problem["vehicles"]:
        name = vehicle["id"]
        barred = [index for index, source in enumerate(sources) if name not in source.get("vehicles", [name])]
        depot, reloads = depot_of(problem, vehicle), vehicle.get("max_trips", 1) - 1
        types.append(
            pyvrp.VehicleType(
                vehicle.get("count", len(sources)),
                capacity=[round(scale * vehicle["capacity"])],
                start_depot=depot,
                end_depot=depot,
                unit_distance_cost=round(vehicle.get("cost_per_distance", 1)),
                profile=profiles.setdefault(tuple(barred), len(profiles)),
                reload_depots=[depot] if reloads else [],
                max_reloads=reloads,
                **scaled(vehicle, fixed_cost="fixed_cost"),
                **scaled(vehicle, tw_early="earliest", tw_late="latest", shift_duration="max_duration"),
            )
        )
    lengths = []
    for barred in profiles:
        own = matrix.copy()
        own[:, [len(sites) + index for index in barred]] = FORBIDDEN
        np.fill_diagonal(own, 0)
        lengths.append(own)
    durations = [matrix if "time" in problem else np.zeros_like(matrix)] * len(profiles)
    locations = [pyvrp.Location(place["x"], place["y"]) for place in sites + sources]
    depots = [pyvrp.Depot(index) for index in range(len(sites))]
    return pyvrp.ProblemData(locations, clients, depots, types, lengths, durations)


def with_pyvrp(problem, seconds):
    import pyvrp

    problem = in_whole_units(problem)
    require_keys(problem)
    is_reversed = any("deliver_by" in source for source in problem["sources"])
    data = pyvrp_data(backwards(problem) if is_reversed else problem)
    result = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=1, collect_stats=False)
    trips = []
    for truck, route in enumerate(result.best.routes()):
        stops = []
        for activity in list(route)[:: -1 if is_reversed else 1]:
            if activity.is_client():
                stops.append(activity.idx)
            elif stops:
                trips.append((route.vehicle_type(), truck, stops))
                stops = []
    return trips, result.runtime


def with_vroom(problem, seconds):
    """At its most thorough level. VROOM looks at the time only between its steps, so it may well run over."""
    import vroom

    problem = in_whole_units(problem)
    require_keys(problem, "deliver_by vehicles skip_cost fixed_cost max_duration max_trips")
    if len({vehicle["cost_per_distance"] for vehicle in problem["vehicles"]}) > 1:
        raise SystemExit("this peer is given only one cost per distance")
    matrix, scale = distances(problem)
    model, types = vroom.Input(), []
    model.set_durations_matrix("car", matrix.astype(np.uint32))

    def window(item):
        return vroom.TimeWindow(round(scale * item.get("earliest", 0)), round(scale * item["latest"]))

    for index, vehicle in enumerate(problem["vehicles"]):
        depot, capacity = depot_of(problem, vehicle), [round(vehicle["capacity"])]
        for _ in range(vehicle["count"]):
            model.add_vehicle(vroom.Vehicle(len(types), depot, depot, capacity=capacity, time_window=window(vehicle)))
            types.append(index)
    for index, source in enumerate(problem["sources"]):
        job = vroom.Job(
            index,
            len(problem["sites"]) + index,
            default_service=round(scale * source.get("service_time", 0)),
            delivery=vroom.Amount([round(source["supply"])]),
            time_windows=[window(source)],
        )
        model.add_job(job)
    started = time.perf_counter()
    solution = model.solve(exploration_level=5, nb_threads=1, timeout=datetime.timedelta(seconds=seconds))
    elapsed = time.perf_counter() - started
    jobs = solution.routes[solution.routes["type"] == "job"].groupby("vehicle_id")["id"]
    return [(types[truck], int(truck), [int(job) for job in stops]) for truck, stops in jobs], elapsed


def plan_of(problem, trips):
    """The trips as a plan file."""
    sources, routes, assignments = problem["sources"], [], []
    for index, truck, stops in trips:
        vehicle = problem["vehicles"][index]
        site = problem["sites"][depot_of(problem, vehicle)]["id"]
        ids = [sources[stop]["id"] for stop in stops]
        routes.append({"depot": site, "vehicle": vehicle["id"], "truck": truck, "stops": ids})
        assignments += [{"source": source, "site": site} for source in ids]
    visited = {sent["source"] for sent in assignments}
    skipped = [source["id"] for source in sources if source["id"] not in visited]
    sites = [site["id"] for site in problem["sites"]]
    return {"open": sites, "routes": routes, "assignments": assignments, "skipped": skipped}
