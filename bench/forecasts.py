"""Scores a tailback binary's forecasts on the sets of real weeks, and prints Markdown tables.

error   the scorer's figures on every set that has a baseline
time    an export of the scored forecasts of los-angeles, beside fitting the scorer's LightGBM
"""

import argparse
import gzip
import json
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from scored import at_most


def run(*command: object) -> str:
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout[-1000:]}{done.stderr}")
    return done.stdout


def timed(*command: object) -> tuple[float, float]:
    """The seconds that a command takes, on the clock and of CPU."""

    def cpu() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start, before = time.perf_counter(), cpu()
    run(*command)
    return time.perf_counter() - start, cpu() - before


def error(scorer: Path, sets: Path, tailback: Path) -> None:
    print("| set | error in km/h | ÷ the last reading's | ÷ LightGBM's | its mean | in the range |")
    print("|---|---|---|---|---|---|")
    for folder in sorted(path.parent for path in sets.glob("*/forecast.json")):
        score = json.loads(run(sys.executable, scorer, folder, tailback, "forecast"))
        columns = [", ".join(map(str, score[name])) for name in ("error", "vs_last", "vs_lightgbm")]
        columns.append(at_most(round(statistics.mean(score["vs_lightgbm"]), 3), 1))
        columns.append(
            f"{score['covered']} (0.75 to 0.85, {'met' if 0.75 <= score['covered'] <= 0.85 else '**missed**'})"
        )
        print(f"| {folder.name} | {' | '.join(columns)} |", flush=True)


def export_time(scorer: Path, folder: Path, tailback: Path) -> None:
    with gzip.open(folder / "speed.csv.gz", "rt") as table:
        times = [line.partition(",")[0] for line in table][1:]
    with tempfile.TemporaryDirectory() as scratch:
        copy, data = Path(scratch) / "set", Path(scratch) / "data"
        copy.mkdir()  # the baseline writes into its set's folder
        for name in "speed.csv.gz", "link.csv", "timezone":
            shutil.copyfile(folder / name, copy / name)
        flags = ["--network", folder, "--measure", "speed", "--timezone", (folder / "timezone").read_text().strip()]
        run(tailback, "replay", folder / "speed.csv.gz", *flags, "--data", data)
        first = times[int(len(times) * 0.8)]
        ours = timed(tailback, "export", "--data", data, "--forecast", "15m,30m,60m", "--from", first)
        theirs = timed(sys.executable, scorer, copy, "--baseline")
    print(f"| {folder.name} | the export, with training | LightGBM | ratio |\n|---|--:|--:|---|")
    for what, over, under in zip(("time", "CPU time"), ours, theirs, strict=True):
        print(f"| {what} | {over:.0f} s | {under:.0f} s | {at_most(round(over / under, 2), 1)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shared", type=Path, help="the folder that holds tools/score-ahead and data/weeks")
    parser.add_argument("tailback", type=Path, help="the binary")
    parser.add_argument("--only", choices=["error", "time"], help="print just this table")
    args = parser.parse_args()
    scorer, sets, tailback = args.shared / "tools/score-ahead", args.shared / "data/weeks", args.tailback.resolve()
    if args.only != "time":
        error(scorer, sets, tailback)
        print()
    if args.only != "error":
        export_time(scorer, sets / "los-angeles", tailback)


if __name__ == "__main__":
    main()
