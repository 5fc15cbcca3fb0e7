"""Run a command, and print the most memory that it and all its processes held together.

Pages that processes share count once. python -m benchmarks.memory COMMAND…
"""

import sys
import time
from contextlib import suppress

import psutil


def main(command: list[str]) -> None:
    process, most = psutil.Popen(command), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = process, *process.children(recursive=True)
            most = max(most, sum(each.memory_full_info().pss for each in family))
        time.sleep(2)
    print(f"{most / 1e6:,.0f} MB at most", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
