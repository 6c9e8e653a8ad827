"""Reads a plotfile's density onto one uniform grid: in 3-D, the cells above the middle of z."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Window = tuple[float, float, float, float]  # lowest and highest x, then lowest and highest y

BOX = re.compile(r"\(\(([\d,]+)\) \(([\d,]+)\) \([0,]+\)\)")


@dataclass(frozen=True)
class Field:
    """Arrays are [y, x] at the finest resolution; a coarse leaf fills all the cells it covers."""

    time: float
    extent: Window
    density: Array
    level: Array

    def centres(self) -> tuple[Array, Array]:
        rows, columns = self.density.shape
        x0, x1, y0, y1 = self.extent
        return (x0 + (np.arange(columns) + 0.5) * (x1 - x0) / columns,
                y0 + (np.arange(rows) + 0.5) * (y1 - y0) / rows)


def resampled(values: Array, rows: int) -> Array:
    """Repeats or averages cells, by a whole factor, until there are that many rows."""
    if rows >= len(values):
        factor = rows // len(values)
        return values.repeat(factor, axis=0).repeat(factor, axis=1)
    factor = len(values) // rows
    return values.reshape(rows, factor, -1, factor).mean(axis=(1, 3))


def mean_difference(field: Field, reference: Field, window: Window | None = None) -> float:
    """The mean of |density - reference| over the reference's cells in a window."""
    x0, x1, y0, y1 = window or reference.extent
    x, y = reference.centres()
    difference = np.abs(resampled(field.density, len(y)) - reference.density)
    return float(difference[(y > y0) & (y < y1)][:, (x > x0) & (x < x1)].mean())


def corners_in(text: str) -> list[tuple[list[int], list[int]]]:
    """Each box's lowest cell and the one past its highest, with three indices."""
    def indices(corner: str) -> list[int]:
        return [*map(int, corner.split(",")), 0][:3]

    return [(indices(lower), [i + 1 for i in indices(upper)]) for lower, upper in BOX.findall(text)]


def read_boxes(folder: Path, z: int) -> list[tuple[int, int, Array]]:
    """The lowest cell and the first variable of each box of a level, in one layer of cells."""
    boxes = []
    for name, offset in re.findall(r"FabOnDisk: (\S+) (\d+)", (folder / "Cell_H").read_text()):
        with open(folder / name, "rb") as file:
            file.seek(int(offset))
            (x0, y0, z0), (x1, y1, z1) = corners_in(file.readline().decode())[0]
            if z0 <= z < z1:
                layer_bytes = 8 * (y1 - y0) * (x1 - x0)
                file.seek((z - z0) * layer_bytes, os.SEEK_CUR)
                values = np.frombuffer(file.read(layer_bytes), "<f8")
                boxes.append((x0, y0, values.reshape(y1 - y0, x1 - x0)))
    return boxes


def read_plotfile(folder: Path) -> Field:
    lines = (folder / "Header").read_text().splitlines()
    time, _, lower, upper, _, domains = lines[int(lines[1]) + 3:][:6]
    density = levels = np.zeros((1, 1))
    for level, domain in enumerate(corners_in(domains)):
        columns, rows, layers = domain[1]
        density, levels = (resampled(array, rows) if level else np.zeros((rows, columns))
                           for array in (density, levels))
        for x, y, values in read_boxes(folder / f"Level_{level}", layers // 2):
            cells = np.s_[y:y + values.shape[0], x:x + values.shape[1]]
            density[cells] = values
            levels[cells] = level
    (x0, y0), (x1, y1) = (map(float, corner.split()[:2]) for corner in (lower, upper))
    return Field(float(time), (x0, x1, y0, y1), density, levels)
