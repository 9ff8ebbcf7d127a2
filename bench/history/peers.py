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


# The sums and percentiles of each segment. quantile_disc is nearest-rank. The clock is UTC.
PERFORMANCE = """
WITH links AS (SELECT link_id AS segment, length / 1000 AS km, free_speed AS free FROM read_csv($links)),
readings AS NOT MATERIALIZED (
    SELECT segment, epoch_ms(time) // 900000 AS quarter, volume / 12 * km AS vehicle_km,
        1 / nullif(speed, 0) AS pace, free
    FROM read_parquet($log) JOIN links USING (segment)),
sums AS (
    SELECT segment, sum(vehicle_km) AS km, sum(vehicle_km * pace) AS hours,
        sum(vehicle_km * greatest(0, pace - 1 / free)) AS delay,
        avg(pace * free) AS tti, quantile_disc(pace * free, 0.95) AS pti
    FROM readings GROUP BY segment),
quarters AS (
    SELECT segment, quarter % 96 // 4 AS hour, (quarter // 96 + 3) % 7 AS day, avg(pace) AS pace
    FROM readings GROUP BY segment, quarter),
periods AS (
    SELECT segment, CASE WHEN hour < 6 OR hour >= 20 THEN 0 WHEN day >= 5 THEN 1
        WHEN hour < 10 THEN 2 WHEN hour < 16 THEN 3 ELSE 4 END AS period,
        quantile_disc(pace, [0.5, 0.8, 0.95]) AS p
    FROM quarters GROUP BY ALL),
federal AS (
    SELECT segment, round(max(p[2] / p[1]) FILTER (period > 0), 2) AS lottr, round(max(p[3] / p[1]), 2) AS tttr
    FROM periods GROUP BY segment)
SELECT sum(km), sum(hours), sum(delay), sum(tti), sum(pti), sum(lottr), sum(tttr) FROM sums JOIN federal USING (segment)
"""


def performance(log: str, links: str) -> None:
    """Print the ms that the figures of every segment take, and the sum of each figure."""
    db = duckdb.connect()
    db.execute("SET enable_progress_bar = false")
    start = time.perf_counter()
    [sums] = db.execute(PERFORMANCE, {"log": log, "links": links}).fetchall()
    print(1e3 * (time.perf_counter() - start), *sums)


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
        case ["performance", log, links]:
            performance(log, links)
        case _:
            sys.exit(
                "usage: peers.py room LOG | sort FILE | program | warm FILE TICKS ROUNDS ID... | performance LOG LINKS"
            )


if __name__ == "__main__":
    main()
