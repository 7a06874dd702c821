"""The stored files of each release, which between them use every key, and copies of them with one value changed."""

import copy
import json
from pathlib import Path

TESTKIT = Path(__file__).resolve().parents[2] / "testkit"
LATEST = TESTKIT / "files-0.2"
REMOVED = object()


def stored(what):
    """The path and the content of each stored "problem" or "plan"."""
    for path in sorted(TESTKIT.glob(f"*/*.{what}.json")):
        yield path, json.loads(path.read_text(encoding="utf-8"))


def is_number(value):
    return type(value) in (int, float)


def every_value(node, path=()):
    yield path, node
    if isinstance(node, (dict, list)):
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from every_value(child, (*path, step))


def one_value_a_key(document):
    """The path to a value of each key, and that value. The items of a list are alike, so the last stands for all."""
    found = {key_of(path) + "[]" * len(path): (path, value) for path, value in every_value(document)}
    return found.values()


def key_of(path):
    return ".".join(step for step in path if isinstance(step, str))


def changed(document, path, value):
    document = copy.deepcopy(document)
    parent = document
    for step in path[:-1]:
        parent = parent[step]
    if value is REMOVED:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return document
