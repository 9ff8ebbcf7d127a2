"""Compares a tailback binary with its targets on the scored sets, and prints a Markdown table.

quality   the scorer's figures on every set
replay    a whole replay of rhine-neckar beside scikit-learn's Ward
"""

import argparse
import copy
import json
import runpy
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def at_least(figure: float, target: float) -> str:
    return f"{figure:g} (≥ {target:g}, {'met' if figure >= target else '**missed**'})"


def at_most(figure: float, target: float) -> str:
    return f"{figure:g} (≤ {target:g}, {'met' if figure <= target else '**missed**'})"


def score_of(scorer: Path, folder: Path, tailback: Path, *flags: str) -> dict[str, float]:
    command = [sys.executable, str(scorer), str(folder), str(tailback), *flags]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        sys.exit(f"scoring {folder.name} failed:\n{run.stdout}{run.stderr}")
    score: dict[str, float] = json.loads(run.stdout)
    return score


def quality(scorer: Path, sets: Path, tailback: Path) -> None:
    folders = sorted(path for path in sets.iterdir() if path.is_dir())
    print("| set | explained ÷ Ward's | churn ÷ Ward's | cut ÷ Ward's | block churn |\n|---|---|---|---|---|")
    for folder in folders:
        score = score_of(scorer, folder, tailback)
        columns = [
            at_least(score["explained_vs_ward"], 1.1 if folder.name.startswith("melbourne") else 1),
            at_most(score["churn_vs_ward"], 0.4),
            at_most(score["cut_vs_ward"], 1.5),
            at_most(score["block_churn"], 0.2),
        ]
        print(f"| {folder.name} | {' | '.join(columns)} |", flush=True)
    print("\n| set, compact | explained ÷ Ward's | churn ÷ Ward's | cut ÷ Ward's | spread ÷ Ward's | smallest |")
    print("|---|---|---|---|---|---|")
    for folder in (path for path in folders if (path / "ward-compact.json").exists()):
        score = score_of(scorer, folder, tailback, "--compact")
        columns = [
            at_least(score["explained_vs_ward"], 0.95),
            at_most(score["churn_vs_ward"], 0.3),
            at_most(score["cut_vs_ward"], 1),
            at_most(score["spread_vs_ward"], 1.25),
            at_least(score["smallest"], 0.02),
        ]
        print(f"| {folder.name} | {' | '.join(columns)} |", flush=True)


def time_replay(folder: Path, tailback: Path) -> float:
    """The seconds from starting the program on the files until the history is stored."""
    with tempfile.TemporaryDirectory() as scratch:
        log = ["replay", str(folder / "readings.csv.gz"), "--network", str(folder), "--measure", "index"]
        start = time.perf_counter()
        run = subprocess.run([tailback, *log, "--data", scratch], capture_output=True, text=True, check=False)
        if run.returncode != 0:
            sys.exit(f"replaying {folder.name} failed:\n{run.stderr}")
        return time.perf_counter() - start


def replay(scorer: Path, folder: Path, tailback: Path) -> None:
    """Has replays take turns with the scorer's own Ward, which gets four ticks spread over the set."""
    scoring = runpy.run_path(str(scorer))
    data = scoring["Set"](folder)
    ticks, sample = len(data.levels), copy.copy(data)
    replays, wards = [time_replay(folder, tailback)], []
    for eighths in (1, 5), (3, 7):
        sample.levels = data.levels[[ticks * n // 8 for n in eighths]]
        wards.append(scoring["ward"](sample)["seconds_per_timestamp"])
        replays += [time_replay(folder, tailback) for _ in range(2)]
    ours, ward = statistics.median(replays) / ticks, statistics.mean(wards)
    print("| set | a whole replay, per tick | scikit-learn's Ward, per tick | times faster |\n|---|--:|--:|---|")
    print(f"| {folder.name} | {ours * 1e3:.1f} ms | {ward * 1e3:.0f} ms | {at_least(int(ward / ours), 200)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", choices=["quality", "replay"])
    parser.add_argument("shared", type=Path, help="the folder that holds tools/score and data/scored")
    parser.add_argument("tailback", type=Path, help="the binary")
    args = parser.parse_args()
    scorer, sets, tailback = args.shared / "tools/score", args.shared / "data/scored", args.tailback.resolve()
    if args.table == "quality":
        quality(scorer, sets, tailback)
    else:
        replay(scorer, sets / "rhine-neckar", tailback)


if __name__ == "__main__":
    main()
