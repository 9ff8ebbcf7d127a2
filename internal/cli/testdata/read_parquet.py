"""Reads a Parquet file with DuckDB or pandas, and prints its types, its metadata and its rows as JSON."""

import json
import sys
from datetime import datetime

import duckdb
import pandas as pd  # type: ignore[import-untyped]

reader, path = sys.argv[1:]
if reader == "duckdb":
    table = duckdb.read_parquet(path)
    columns, types = table.columns, [str(t) for t in table.types]
    rows = table.select("* REPLACE (epoch_ms(time) AS time)").fetchall()
else:
    frame = pd.read_parquet(path)
    columns, types = list(frame.columns), [str(t) for t in frame.dtypes]
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def milliseconds(time: datetime) -> int:
    return round(time.timestamp() * 1000)


[(about,)] = duckdb.execute("SELECT decode(value) FROM parquet_kv_metadata(?)", [path]).fetchall()
codecs = [c for (c,) in duckdb.execute("SELECT DISTINCT compression FROM parquet_metadata(?)", [path]).fetchall()]
print(
    json.dumps(
        {"columns": columns, "types": types, "about": about, "codecs": codecs, "rows": rows}, default=milliseconds
    )
)
