"""Writes a benchmark file that agrinet cannot read as it is as a problem in JSON, on standard output."""

import argparse
import json
import sys
from pathlib import Path


def read_tsplib(path):
    """The header's values by key, and each section's rows by their first number."""
    header, sections, rows = {}, {}, None
    for line in path.read_text().splitlines():
        key, colon, value = (part.strip() for part in line.partition(":"))
        if key.endswith("_SECTION"):
            rows = sections[key.removesuffix("_SECTION")] = {}
        elif colon:
            header[key] = value
        elif key and key != "EOF":
            node, *numbers = key.split()
            rows[node] = [float(number) for number in numbers]
    return header, sections


def medians(arguments):
    """A p-median problem on the points of a TSPLIB file, with distances rounded down."""
    points = read_tsplib(arguments.file)[1]["NODE_COORD"].items()
    return {
        "problem": "clustering",
        "transport": "star",
        "open_sites": {"max": arguments.p},
        "distance": {"rounding": "down"},
        "sources": [{"id": node, "x": x, "y": y, "supply": 1} for node, (x, y) in points],
        "sites": [{"id": f"site-{node}", "x": x, "y": y} for node, (x, y) in points],
    }


def trips(arguments):
    """A file of TYPE MTVRPTWR, in tenths. Its clock is run backwards, which makes each release time a `deliver_by`."""
    header, sections = read_tsplib(arguments.file)
    (depot, (x, y)), *customers = sections["NODE_COORD"].items()
    opens, closes = sections["TIME_WINDOW"][depot]
    service = float(header["SERVICE_TIME"])

    def source(node, position):
        earliest, latest = sections["TIME_WINDOW"][node]
        (release,) = sections["RELEASE_TIME"][node]
        return {
            "id": node,
            "x": position[0],
            "y": position[1],
            "supply": sections["DEMAND"][node][0],
            "earliest": 10 * max(0, closes - service - latest),
            "latest": 10 * (closes - service - earliest),
            "service_time": 10 * service,
            "deliver_by": 10 * (closes - release) if release else None,
        }

    truck = {
        "id": "type-1",
        "count": int(header["VEHICLES"]),
        "capacity": float(header["CAPACITY"]),
        "latest": 10 * (closes - opens),
        "max_trips": len(customers),
    }
    return {
        "problem": "location-routing",
        "sources": [source(node, position) for node, position in customers],
        "sites": [{"id": depot, "x": x, "y": y}],
        "vehicles": [truck],
        "distance": {"scale": 10, "rounding": "down"},
        "time": {"speed": 60},
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    kinds = parser.add_subparsers(required=True)
    for convert in medians, trips:
        kind = kinds.add_parser(convert.__name__, help=convert.__doc__)
        kind.add_argument("file", type=Path)
        kind.set_defaults(convert=convert)
    kinds.choices["medians"].add_argument("p", type=int, help="the most sites that open")
    arguments = parser.parse_args()
    json.dump({"format": 1, **arguments.convert(arguments)}, sys.stdout)


if __name__ == "__main__":
    main()
