"""Writes the log in a folder again with DuckDB, in other formats and types."""

import os
import sys

import duckdb

os.chdir(sys.argv[1])
db = duckdb.connect()
db.execute("SET TimeZone = 'UTC'")
db.execute("CREATE TABLE log AS FROM read_csv('log.csv', types = {'time': 'TIMESTAMP'})")
for name, query, options in [
    ("micro.parquet", "FROM log", "COMPRESSION snappy"),
    ("zoned.parquet", "SELECT * REPLACE (time::TIMESTAMPTZ AS time) FROM log", "COMPRESSION zstd"),
    ("milli.parquet", "SELECT * REPLACE (time::TIMESTAMP_MS AS time) FROM log", "COMPRESSION gzip"),
    ("nano.parquet", "SELECT * REPLACE (time::TIMESTAMP_NS AS time) FROM log", "PARQUET_VERSION v2"),
    ("parts.parquet", "SELECT time::DATE AS date, * REPLACE (time::TIME AS time) FROM log", "COMPRESSION lz4"),
    ("decimal.parquet", "SELECT * REPLACE (speed::DECIMAL(30, 9) AS speed) FROM log", "COMPRESSION brotli"),
    ("folders", "FROM log", "FORMAT parquet, PARTITION_BY segment"),
    ("array.json", "FROM log", "ARRAY true"),
    (
        "nested.json",
        "SELECT list({segment: segment, speed: speed}) AS readings, time FROM log GROUP BY time",
        "ARRAY false",
    ),
]:
    db.execute(f"COPY ({query}) TO 'logs/{name}' ({options})")
