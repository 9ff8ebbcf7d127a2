"""Times whole replays by a tailback binary and by the first release in turn, and prints a Markdown table."""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TURNS = 3


def run(*command: str | Path) -> tuple[float, float]:
    """The seconds that a command takes by the clock, and of processor time."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if result.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{result.stderr}")
    return seconds, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(name: str, tailback: Path, release: Path, *log: str | Path) -> None:
    """Prints a row of medians."""
    clock: dict[Path, list[float]] = {release: [], tailback: []}
    processor: dict[Path, list[float]] = {release: [], tailback: []}
    for binary in [release, tailback] * TURNS:
        with tempfile.TemporaryDirectory() as history:
            seconds, busy = run(binary, "replay", *log, "--data", history)
        clock[binary].append(seconds)
        processor[binary].append(busy)
    old, new = statistics.median(clock[release]), statistics.median(clock[tailback])
    work = statistics.median(processor[tailback]) / statistics.median(processor[release])
    print(f"| {name} | {old:.1f} s | {new:.1f} s | {old / new:.2f} | {work:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path, help="the folder that holds data/weeks")
    parser.add_argument("tailback", type=Path, help="the binary")
    parser.add_argument("release", type=Path, help="that of the first release")
    args = parser.parse_args()
    tailback, release, aarhus = args.tailback.resolve(), args.release.resolve(), args.shared / "data/weeks/aarhus"
    print("| log | the release | now | times faster | processor time ÷ the release's |\n|---|--:|--:|--:|--:|")
    flags = "--measure", "speed", "--timezone", "Europe/Copenhagen"
    compare("weeks/aarhus", tailback, release, aarhus / "speed.csv.gz", "--network", aarhus, *flags)
    with tempfile.TemporaryDirectory() as folder:
        city = Path(folder)
        run(tailback, "generate", "--segments", "10000", "--out", city)
        log = city / "readings.csv", "--network", city / "network"
        compare("a generated day of 10,000 segments", tailback, release, *log)


if __name__ == "__main__":
    main()
