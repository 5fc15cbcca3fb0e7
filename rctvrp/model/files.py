"""Files that are whole or absent."""

import os
import secrets
from pathlib import Path


def write_atomically(path: Path, content: bytes, scratch: Path) -> None:
    """The unfinished file lies in `scratch`: in a table's folder, readers would trip over it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = scratch / f".{secrets.token_hex(8)}.partial"
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
