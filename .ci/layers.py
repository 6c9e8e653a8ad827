"""Checks that the library's folders include only downward, and that MPI stays optional."""

import re
from pathlib import Path

from checking import INCLUDE, ROOT, CheckFailed, check_all, library_headers

LIBRARY = INCLUDE / "vlbm"
MPI_HEADER = LIBRARY / "core" / "mpi.hpp"

# Each may include from itself and from those before it.
LAYERS = ["version.hpp", "core", "geometry", "mesh", "engine", "physics", "lattice", "amr",
          "schemes", "level", "solver", "io", "compiled", "vlbm.hpp"]
HIDDEN_FROM_IO = [LAYERS.index(name) for name in ("engine", "amr", "schemes", "level")]

# Only these may include Eigen or more than fmt's core, which are slow to compile.
NEED_EIGEN = {"core/eigen.hpp", "geometry/cutting/stencils.hpp", "geometry/shapes/polyhedron.hpp",
              "level/source/rosenbrock.hpp", "vlbm.hpp"}
HEAVY = re.compile(r"(unsupported/)?Eigen/.*|fmt/(?!core).*")
HEADERS = library_headers()


def layer_of(header: Path) -> int:
    name = header.relative_to(LIBRARY).parts[0]
    if name not in LAYERS:
        raise CheckFailed(f"{header.relative_to(ROOT)} is in none of the layers {LAYERS}")
    return LAYERS.index(name)


def check_includes(header: Path) -> None:
    layer = layer_of(header)
    faults = []
    for name in re.findall(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', header.read_text(), re.MULTILINE):
        candidates = [(folder / name).resolve() for folder in (header.parent, INCLUDE)]
        included = next((path for path in candidates if path.is_file()), None)
        if header != MPI_HEADER and (name == "mpi.h" or included == MPI_HEADER):
            faults.append(f"includes {name}, which serial programs must not need")
        elif HEAVY.fullmatch(name) and str(header.relative_to(LIBRARY)) not in NEED_EIGEN:
            faults.append(f"includes {name}: if it needs that, add it to NEED_EIGEN")
        elif included and included not in HEADERS:
            faults.append(f"includes {name}, which is only kept for old programs")
        elif included and layer == LAYERS.index("io") and layer_of(included) in HIDDEN_FROM_IO:
            faults.append(f"includes {name}, but io/ sees a run only through solver/snapshot/")
        elif included and layer_of(included) > layer:
            faults.append(f"includes {name}, from a later layer")
    if faults:
        raise CheckFailed("\n".join(f"{header.relative_to(ROOT)} {fault}" for fault in faults))


if __name__ == "__main__":
    check_all("headers", check_includes, HEADERS)
