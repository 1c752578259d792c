"""Read a run's files with ASE and NumPy, and print what they hold as JSON.

usage: read_files.py FOLDER
"""

import json
import sys
from pathlib import Path

import numpy as np
from ase.io.cube import read_cube
from ase.units import Bohr


def position(index: int, shape: tuple[int, ...], lengths: np.ndarray) -> list[float]:
    return (np.array(np.unravel_index(index, shape)) * lengths / shape).tolist()


def describe(density: np.ndarray, potential: np.ndarray, lengths: np.ndarray) -> dict[str, object]:
    return {
        "shape": density.shape,
        "peak": position(density.argmax(), density.shape, lengths),
        "trough": position(potential.argmin(), potential.shape, lengths),
        "electrons": density.mean() * lengths.prod(),
    }


def main(folder: Path) -> None:
    cubes = {}
    for name in ("density", "potential"):
        with open(folder / f"{name}.cube", encoding="utf-8") as file:
            cubes[name] = read_cube(file)
    atoms = cubes["density"]["atoms"]
    result = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    density, potential, orbitals, kernel = (
        np.load(folder / f"{name}.npy") for name in ("density", "potential", "orbitals", "projector")
    )
    occupation = result["settings"]["model.occupation"]
    from_orbitals = occupation * np.einsum("i,i...->...", result["occupations"], orbitals**2)
    from_kernel = occupation * kernel.diagonal().reshape(density.shape)
    print(json.dumps({
        "cube": describe(cubes["density"]["data"], cubes["potential"]["data"], atoms.cell.lengths() / Bohr),
        "npy": describe(density, potential, np.array(result["cell"]["lengths"])),
        "symbols": atoms.get_chemical_symbols(),
        "positions": (atoms.positions / Bohr).tolist(),
        "mismatch": max(abs(other - density).max() for other in (from_orbitals, from_kernel)) / density.max(),
    }))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
