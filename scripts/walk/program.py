"""Runs the program in a scratch folder, and holds it to what it promises for any input."""

import json
import math
import os
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

# A run that takes longer is taken to hang.
PATIENCE = 60


class BrokenPromise(Exception):
    pass


def require(condition, otherwise):
    if not condition:
        raise BrokenPromise(otherwise)


@dataclass
class Ended:
    status: int
    out: str
    err: str
    seconds: float

    def __str__(self):
        return f"exit {self.status}, {self.err.strip()[-300:]!r}"

    def require_refusal(self, cause):
        require(self.status == 2 and cause in self.err, f"expected exit 2 and a word of {cause!r}; got {self}")


@dataclass
class Program:
    binaries: Path
    folder: Path

    def write(self, name, document):
        (self.folder / name).write_text(json.dumps(document, ensure_ascii=False), encoding="utf-8")
        return name

    def draw(self, *arguments):
        """Writes a large problem of the scale benchmark."""
        command = [self.binaries / "run-scale", *map(str, arguments), "--out", "drawn.json"]
        subprocess.run(command, cwd=self.folder, check=True)
        return "drawn.json"

    def run(self, *arguments, ctrl_c_after=None):
        """With `ctrl_c_after`, the seconds count from the Ctrl-C."""
        started = time.perf_counter()
        with subprocess.Popen(
            [self.binaries / "agrinet", *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, "AGRINET_CACHE": ""},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        ) as process:
            if ctrl_c_after is not None:
                time.sleep(ctrl_c_after)
                started = time.perf_counter()
                process.send_signal(signal.SIGINT)
            try:
                out, err = process.communicate(timeout=PATIENCE)
            except subprocess.TimeoutExpired:
                process.kill()
                raise BrokenPromise(f"still running after {PATIENCE} s") from None
        ended = Ended(process.returncode, out, err, time.perf_counter() - started)
        require(ended.status in (0, 1, 2) and "panicked" not in err, f"crashed: {ended}")
        require(ended.status == 0 or err.strip() or out.strip(), "failed without a word")
        return ended

    def checked_plan(self, problem):
        """The stored plan.json, which must keep every rule, cost what it says, and lie above its bound."""
        plan = json.loads((self.folder / "plan.json").read_text(encoding="utf-8"))
        ended = self.run("check", problem, "plan.json", "--json")
        require(ended.status == 0, f"its own plan fails the check: {ended}")
        objective = json.loads(ended.out)["objective"]
        require(math.isclose(objective, plan["objective"]), f"the plan says {plan['objective']}, the check {objective}")
        require(is_at_most(plan["bound"], objective), f"the bound {plan['bound']} is above the plan's {objective}")
        return plan


def is_at_most(bound, objective):
    return bound is None or bound <= objective + 1e-6 * abs(objective)
