"""Times pandas.read_csv on the file whose path comes as JSON on standard input."""
import json
import statistics
import sys
import time

import pandas

path = json.load(sys.stdin)
seconds = []
for _ in range(3):
    started = time.perf_counter()
    table = pandas.read_csv(path)
    seconds.append(time.perf_counter() - started)
json.dump({"seconds": statistics.median(seconds), "total": table.weight.sum(), "version": pandas.__version__}, sys.stdout)
