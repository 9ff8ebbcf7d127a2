"""Solve a tour of places on a grid with VROOM, and print how many it visits."""

import random
import sys

import vroom  # type: ignore[import-not-found,import-untyped,unused-ignore]


def main(address: str, places: int) -> None:
    problem = vroom.Input(servers={"car": address}, router=vroom._vroom.ROUTER.OSRM)
    rng = random.Random(1)
    points = [(8 + 0.02 * rng.random(), 49 + 0.015 * rng.random()) for _ in range(places)]
    problem.add_vehicle(vroom.Vehicle(1, start=vroom.LocationCoordinates(points[0])))
    problem.add_job([vroom.Job(i, location=vroom.LocationCoordinates(p)) for i, p in enumerate(points)])
    solution = problem.solve(exploration_level=0, nb_threads=1)
    print(places - solution.summary.unassigned)


main(sys.argv[1], int(sys.argv[2]))
