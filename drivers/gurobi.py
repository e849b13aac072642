"""Solves model.lp as request.json asks. Lines that start with @mbqp carry JSON; all others are Gurobi's log."""

import json
import math
import sys

import gurobipy
from gurobipy import GRB

PROOFS = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.UNBOUNDED: "infeasible-or-unbounded",
    GRB.INF_OR_UNBD: "infeasible-or-unbounded",
}
FAILURES = {GRB.NUMERIC: "it stopped for numerical reasons", GRB.MEM_LIMIT: "it reached its memory limit"}


def send(**message: object) -> None:
    print("\n@mbqp", json.dumps(message), flush=True)


def solve(request: dict) -> None:
    model = gurobipy.read("model.lp")
    for name, value in request["parameters"]:
        if model.getParamInfo(name) is None:
            send(failure=f'it has no parameter "{name}"')
            return
        model.setParam(name, value)
    variables = model.getVars()
    if request.get("start"):
        model.setAttr("Start", variables, request["start"])

    def on_event(model: gurobipy.Model, where: int) -> None:
        if where == GRB.Callback.MIPSOL:
            send(solution=model.cbGetSolution(variables))

    model.optimize(on_event)
    # The callback has given the whole pool of a MIP, but nothing for a continuous problem.
    if model.SolCount > 0:
        send(solution=model.getAttr("X", variables))
    if model.Status in FAILURES and model.SolCount == 0:
        send(failure=FAILURES[model.Status])
        return
    bound = getattr(model, "ObjBound", math.inf) if model.IsMIP else math.inf
    send(finished={"proof": PROOFS.get(model.Status), "bound": bound if abs(bound) < GRB.INFINITY else None})


def main() -> None:
    if sys.argv[1:] == ["--version"]:
        print("Gurobi version", ".".join(map(str, gurobipy.gurobi.version())))
        return
    try:
        if sys.argv[1:] == ["--licence"]:
            gurobipy.Env().dispose()
            return
        with open("request.json", encoding="utf-8") as file:
            solve(json.load(file))
    except gurobipy.GurobiError as error:
        send(failure=error.message, isTooLarge=error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED)


main()
