"""The side of DuckDB and Arrow in bench/history. Each command prints its results."""

import statistics
import sys
import tempfile
import time
from importlib import resources
from pathlib import Path

import duckdb
import pandas as pd  # type: ignore[import-untyped]


def room(log: str) -> None:
    """Print the bytes of a wide log as wide Parquet, and as long Parquet in its better order."""
    wide = pd.read_csv(log)
    wide["time"] = pd.to_datetime(wide["time"], utc=True)
    long = wide.melt(id_vars="time", var_name="segment", value_name="speed").dropna()
    by_time = long.sort_values("time", kind="stable")
    print(smallest(wide), min(smallest(long), smallest(by_time)))


def smallest(frame: pd.DataFrame) -> int:
    """Return the smaller of the files that Arrow and DuckDB write with zstd."""
    with tempfile.TemporaryDirectory() as folder:
        by_arrow, by_duckdb = Path(folder, "arrow.parquet"), Path(folder, "duckdb.parquet")
        frame.to_parquet(by_arrow, compression="zstd", index=False)
        duckdb.from_df(frame).write_parquet(str(by_duckdb), compression="zstd")
        return min(by_arrow.stat().st_size, by_duckdb.stat().st_size)


def sort(path: str) -> None:
    """Sort a Parquet file by segment and time."""
    duckdb.read_parquet(path).order("segment, time").write_parquet(path + ".new", compression="zstd")
    Path(path + ".new").replace(path)


def program() -> None:
    """Print the path of DuckDB's own command, without the Python script that starts it."""
    print(resources.files("duckdb_cli") / "duckdb")


def warm(path: str, ticks: int, rounds: int, ids: list[str]) -> None:
    """Print the median over the ids of the best time, in ms, to write a segment's rows as CSV."""
    db = duckdb.connect()
    db.execute("SET parquet_metadata_cache = true")

    def ask(segment: str) -> float:
        start = time.perf_counter()
        written = db.execute(f"COPY (FROM '{path}' WHERE segment = '{segment}') TO '/dev/null' (FORMAT csv)").fetchall()
        took = time.perf_counter() - start
        if written != [(ticks,)]:
            sys.exit(f"DuckDB wrote {written} rows for {segment}, and not {ticks}")
        return took

    print(1e3 * statistics.median(min(ask(segment) for _ in range(rounds)) for segment in ids))


def main() -> None:
    """Run the command that the arguments name."""
    match sys.argv[1:]:
        case ["room", log]:
            room(log)
        case ["sort", path]:
            sort(path)
        case ["program"]:
            program()
        case ["warm", path, ticks, rounds, *ids]:
            warm(path, int(ticks), int(rounds), ids)
        case _:
            sys.exit("usage: peers.py room LOG | sort FILE | program | warm FILE TICKS ROUNDS ID...")


if __name__ == "__main__":
    main()
