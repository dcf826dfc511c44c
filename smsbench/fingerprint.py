"""A short name for exactly this code, which a version number is not."""

import functools
import hashlib
from pathlib import Path


@functools.cache
def source_fingerprint() -> str:
    """Of the names and contents of all the package's Python files, wherever it is installed."""
    package, digest = Path(__file__).parent, hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        digest.update(f"\0{path.relative_to(package).as_posix()}\0".encode())
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
