"""Stores a release for the `releases` stage: store_release.py <version> <commit>."""

import io
import re
import subprocess
import sys
import tarfile

from checking import ROOT

KEPT = re.compile(r"README\.md|docs/(composing|embedding|extending)\.md"
                  r"|examples/(by_hand\.cpp|shallow_water\.cpp|support/.+)")


def declares_public_names(header: str) -> bool:
    """The library opens and closes each namespace on a line of its own."""
    namespaces: list[str] = []
    for line in header.splitlines():
        if opened := re.match(r"namespace (\S+) \{", line):
            namespaces.append(opened[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif line.startswith("#define VLBM_VERSION"):
            return True
        elif namespaces == ["vlbm"] and line.strip() and not line.startswith("//"):
            return True
    return False


def files_of(commit: str) -> dict[str, bytes]:
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as tree:
        return {entry.name: file.read() for entry in tree if (file := tree.extractfile(entry))}


def store(version: str, commit: str) -> None:
    files = files_of(commit)
    headers = [name.removeprefix("include/") for name, text in files.items()
               if name.startswith("include/")
               and (name.endswith("/vlbm.hpp") or declares_public_names(text.decode()))]
    kept = {name: text for name, text in files.items() if KEPT.fullmatch(name)}
    kept["headers.txt"] = "".join(f"{name}\n" for name in headers).encode()
    with tarfile.open(ROOT / "tests" / "data" / f"release_{version}.tar.gz", "w:gz") as archive:
        for name, text in kept.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text)
            archive.addfile(entry, io.BytesIO(text))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    store(sys.argv[1], sys.argv[2])
