"""Prints the seconds that pandas takes to read a file of trades with its times parsed, then their count and the sum of their prices."""
import sys
import time

import pandas

began = time.perf_counter()
trades = pandas.read_csv(sys.argv[1], usecols=["time", "price"], parse_dates=["time"])
seconds = time.perf_counter() - began
assert trades["time"].dtype.kind == "M"
print(seconds, len(trades), trades["price"].sum())
