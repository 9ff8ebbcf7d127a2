"""Times RoutingKit on the problem given as JSON on stdin.

The binding's share is found by making the same calls on a graph that has as many
arcs but nothing to compute, and is taken off.
"""

import json
import sys
import time
from collections.abc import Callable

import routingkit_cch as kit

INFINITY = 2**31 - 1


def least(do: Callable[[], object]) -> int:
    """The shortest of several runs, in nanoseconds."""
    times = []
    for _ in range(30):
        start = time.perf_counter_ns()
        do()
        times.append(time.perf_counter_ns() - start)
    return min(times)


def measure(cch: kit.CCH, costs: list[int], pairs: list[list[int]]) -> tuple[int, int, list[int | None]]:
    """The time of an update and of a query, and the costs of the pairs."""
    metric = kit.CCHMetric(cch, costs)
    update = least(lambda: metric.reset(costs))
    query = kit.CCHQuery(metric)

    def answer() -> list[int | None]:
        return [query.run(source, target).distance for source, target in pairs]

    return update, least(answer) // len(pairs), answer()


def main() -> None:
    problem = json.load(sys.stdin)
    tail, head, costs, pairs = (problem[key] for key in ("tail", "head", "costs", "pairs"))
    longitudes, latitudes = (list(axis) for axis in zip(*problem["points"], strict=True))
    order = kit.compute_order_inertial(len(latitudes), tail, head, latitudes, longitudes)
    update, query, found = measure(kit.CCH(order, tail, head, False), costs, pairs)
    loops = [0] * len(costs)
    idle_update, idle_query, _ = measure(kit.CCH([0], loops, loops, False), costs, [[0, 0]] * len(pairs))
    result = {
        "Update": update - idle_update,
        "Query": query - idle_query,
        "Costs": [INFINITY if cost is None else cost for cost in found],
    }
    json.dump(result, sys.stdout)


main()
