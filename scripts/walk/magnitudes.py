"""One number far from all others. The search and the exact model must not contradict one another's proofs."""

import re
from functools import partial

from program import is_at_most, require
from samples import changed, is_number, one_value_a_key, stored

MAGNITUDES = [0, 1e-12, 10**7, 10**15, 1e29]
OUTPUTS = ["plan.json", "plan.xlsx", "plan.geojson", "report.html"]
# What the program says of a problem that is proved to have no plan.
INFEASIBLE = "infeasible"


def both_methods(document, program):
    problem = program.write("problem.json", document)
    outputs = [argument for name in OUTPUTS for argument in ("--out", name)]
    plans, proofs = {}, {}
    for method in "auto", "milp":
        ended = program.run("solve", problem, "--method", method, "--iterations", 2000, "--threads", 1, *outputs)
        if ended.status == 0:
            require(not re.search(r"\b(NaN|inf)\b", ended.out), f"{method} prints something that is no number")
            plans[method] = program.checked_plan(problem)
        elif ended.status == 1 and INFEASIBLE in ended.err:
            proofs[method] = ended
    for method, plan in plans.items():
        for other, ended in proofs.items():
            require(False, f"{method} has a plan, and {other} a proof that there is none: {ended}")
        for other, rival in plans.items():
            is_sound = is_at_most(rival["bound"], plan["objective"])
            require(is_sound, f"the bound {rival['bound']} of {other} is above the plan {plan['objective']} of {method}")
    require("auto" in plans or "milp" not in plans, "only milp finds a plan for so small a problem")


def cases():
    for file, problem in stored("problem"):
        for path, value in one_value_a_key(problem):
            if is_number(value):
                for magnitude in MAGNITUDES:
                    yield f"{file.name} {path}: {magnitude}", partial(both_methods, changed(problem, path, magnitude))
