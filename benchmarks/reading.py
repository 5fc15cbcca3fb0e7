"""The time and memory of reading large sheets and matrices, and of refusing input past a limit."""

import io
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from openpyxl import Workbook

PLACES = 3000
READ = "import json, sys, rctvrp; rctvrp.read(sys.argv[1], **json.loads(sys.argv[2]))"
ROW = '<row r="{0}"><c r="A{0}"><v>{0}</v></c><c r="C{0}"><v>1</v></c></row>'


def write_inputs(folder: Path) -> None:
    def sheet(name: str, count: int, kind: str = "stop") -> None:
        points = np.random.default_rng(1).uniform(0, 0.3, (count, 2)) + np.array([50.7, 4.2])
        rows = (
            f"{n},{kind if n else 'depot'},{a:.6f},{b:.6f},{n}" for n, (a, b) in enumerate(points)
        )
        (folder / name).write_text("\n".join(["id,type,lat,lon,cash", *rows]))

    def matrix(name: str, count: int, most: float) -> None:
        cells = np.random.default_rng(1).uniform(most / 2, most, (count, count))
        table, header = np.c_[range(count), cells], "," + ",".join(map(str, range(count)))
        np.savetxt(folder / name, table, ["%d", *["%.3f"] * count], ",", header=header, comments="")

    def workbook(name: str, rows: str) -> None:
        book, plain = Workbook(), io.BytesIO()
        book.active.append(["id", "type", "lat", "lon", "cash"])
        book.save(plain)
        with ZipFile(plain) as old, ZipFile(folder / name, "w", ZIP_DEFLATED) as new:
            for part in old.namelist():
                new.writestr(part, old.read(part).replace(b"</row>", f"</row>{rows}".encode()))

    for count in (3, PLACES, 8000, 500_000):
        sheet(f"{count}.csv", count)
    sheet("depots.csv", 40_000, "depot")
    matrix("few.csv", 3, 30)
    matrix("km.csv", PLACES, 30)
    matrix("minutes.csv", PLACES, 60)
    workbook("far-row.xlsx", ROW.format(2_000_000_000))
    workbook("wide.xlsx", "".join(ROW.format(n).replace('"C', '"XFD') for n in range(2, 5000)))
    cell = f'<c r="A2" t="inlineStr"><is><t>{"x" * 500_000_000}</t></is></c>'
    workbook("huge-cell.xlsx", f'<row r="2">{cell}</row>')
    workbook("500000.xlsx", "".join(map(ROW.format, range(2, 500_000))))
    (folder / "word.txt").write_text(f"2\n{'1' * 20_000}x\n0 1\n0 0\n1 1")


def measure(folder: str, *arguments: str) -> tuple[float, int, int]:
    """Give the seconds, the peak bytes and the exit code of a new Python process."""
    start, command = time.perf_counter(), [sys.executable, *arguments]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    return time.perf_counter() - start, usage.ru_maxrss * 1024, os.waitstatus_to_exitcode(status)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        # A child's peak memory starts from its parent's, so another process writes the files.
        subprocess.run([sys.executable, __file__, folder], check=True)
        cells = PLACES**2
        base = measure(folder, "-c", READ, "3.csv", '{"matrix": "few.csv"}')[1]
        for options in ({"matrix": "km.csv"}, {"matrix": "km.csv", "time_matrix": "minutes.csv"}):
            seconds, peak, code = measure(folder, "-c", READ, f"{PLACES}.csv", json.dumps(options))
            cell = (
                f"{peak / cells:.1f} bytes a cell, or {(peak - base) / cells:.1f} above the start"
            )
            print(f"{PLACES} places, {' and '.join(options)}: {seconds:.1f} s, {cell}, exit {code}")
        seconds, _, code = measure(folder, "-c", READ, "8000.csv", "{}")
        print(f"8000 stops: {seconds:.1f} s, exit {code}")
        workbooks = sorted(path.name for path in Path(folder).glob("*.xlsx"))
        for name in ("500000.csv", "depots.csv", "word.txt", *workbooks):
            seconds, peak, code = measure(folder, "-m", "rctvrp", "solve", name)
            print(f"{name}: {seconds:.2f} s, {peak / 1e6:.0f} MB, exit {code}")


if __name__ == "__main__":
    write_inputs(Path(sys.argv[1])) if sys.argv[1:] else main()
