"""Checks and prices a plan for a location-routing file in Prodhon's layout. It shares no code with agrinet.

Usage: python3 check.py FILE.dat PLAN.json
"""

import json
import math
import sys
from collections import Counter
from pathlib import Path


def leg(start, end, is_unrounded):
    if is_unrounded:
        return math.dist(start, end)
    # 100 times the straight line, rounded up. Whole numbers keep that exact.
    square = sum((100 * (a - b)) ** 2 for a, b in zip(start, end))
    if square != int(square):
        sys.exit("the rounded rule needs whole coordinates")
    return math.isqrt(int(square) - 1) + 1 if square else 0


def main(problem_file, plan_file):
    numbers = map(float, Path(problem_file).read_text().split())
    customers = [str(number + 1) for number in range(int(next(numbers)))]
    depots = [str(number + 1) for number in range(int(next(numbers)))]
    depot_at = {depot: (next(numbers), next(numbers)) for depot in depots}
    customer_at = {customer: (next(numbers), next(numbers)) for customer in customers}
    truck_capacity = next(numbers)
    capacities = {depot: next(numbers) for depot in depots}
    demands = {customer: next(numbers) for customer in customers}
    opening_costs = {depot: next(numbers) for depot in depots}
    route_cost, is_unrounded = numbers

    plan = json.loads(Path(plan_file).read_text())
    faults = []
    if sorted(stop for route in plan["routes"] for stop in route["stops"]) != sorted(customers):
        faults.append("not every customer is visited exactly once")
    intakes = Counter()
    cost = 0
    for number, route in enumerate(plan["routes"], 1):
        load = sum(demands[stop] for stop in route["stops"])
        if load > truck_capacity:
            faults.append(f"route {number} carries {load} of {truck_capacity}")
        intakes[route["depot"]] += load
        path = [depot_at[route["depot"]], *(customer_at[stop] for stop in route["stops"]), depot_at[route["depot"]]]
        cost += route_cost + sum(leg(start, end, is_unrounded) for start, end in zip(path, path[1:]))
    for depot, intake in intakes.items():
        if intake > capacities[depot]:
            faults.append(f"depot {depot} takes {intake} of {capacities[depot]}")
        cost += opening_costs[depot]
    if not math.isclose(cost, plan["objective"]):
        faults.append(f"the plan says {plan['objective']}, and costs {cost}")
    if faults:
        sys.exit("\n".join(faults))
    print(f"{len(intakes)} depots and {len(plan['routes'])} routes keep every rule, and cost {cost:.2f}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
