"""OSRM's car profile on a map, as the reference for `run-roads`.

Needs Python 3.12 or later, and `pip install osrm-bindings==26.10.0`.

    osrm_roads.py speed MAP POINTS       times the table between all points, from the map's file
    osrm_roads.py reference MAP POINTS   prints the rows of NAME.osrm-car.csv

The map is prepared by OSRM's own programs, which is the only way that the package offers. The table is asked for in
this process, with no server.
"""

import argparse
import csv
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import osrm

PACKAGE = Path(osrm.__file__).parent


def prepare(map_file, folder, threads):
    """Extracts and contracts a copy of the map, since OSRM writes beside it."""
    copy = shutil.copy(map_file, folder / "map.osm.pbf")
    options = ["--threads", str(threads), "--verbosity", "ERROR"]
    profile = PACKAGE / "share/profiles/car.lua"
    subprocess.run([PACKAGE / "bin/osrm-extract", "--profile", profile, *options, copy], check=True)
    subprocess.run([PACKAGE / "bin/osrm-contract", *options, folder / "map.osrm"], check=True)
    return osrm.OSRM(storage_config=str(folder / "map.osrm"), algorithm="CH", use_shared_memory=False)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=["speed", "reference"])
    parser.add_argument("map", type=Path)
    parser.add_argument("points", type=Path)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    with arguments.points.open(newline="") as file:
        points = [(float(row["lon"]), float(row["lat"])) for row in csv.DictReader(file)]
    request = osrm.TableParameters(coordinates=points, annotations=["duration", "distance"])

    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        engine = prepare(arguments.map, Path(folder), arguments.threads)
        prepared = time.perf_counter() - start
        table = engine.Table(request)
        total = time.perf_counter() - start

    if arguments.task == "speed":
        print(f"read and prepared in {prepared:.3f} s")
        print(f"{len(points)} × {len(points)} table in {total - prepared:.3f} s")
        print(f"total {total:.3f} s")
        return
    print("from,to,metres,seconds")
    for origin, (distances, durations) in enumerate(zip(table["distances"], table["durations"])):
        for destination, (metres, seconds) in enumerate(zip(distances, durations)):
            if origin != destination and metres is not None:
                print(f"{origin},{destination},{metres},{seconds}")


if __name__ == "__main__":
    main()
