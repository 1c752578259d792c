"""Relax H2 through the driver, and read a trajectory. Prints lengths in bohr and energies in hartree."""
import json
import subprocess
import sys

from ase.calculators.socketio import SocketIOCalculator
from ase.io import read
from ase.optimize import BFGS
from ase.units import Bohr, Hartree

deck, name, trajectory = sys.argv[1:]
frames = read(trajectory, ":")
atoms = frames[0].copy()
with SocketIOCalculator(unixsocket=name, timeout=120) as atoms.calc:
    driver = subprocess.Popen(["gcalb", "driver", deck, "--unix", name], stdout=sys.stderr)
    BFGS(atoms, logfile=None).run(fmax=2e-3, steps=30)
    energy = atoms.get_potential_energy()
json.dump({
    "bond": atoms.get_distance(0, 1) / Bohr, "energy": energy / Hartree, "status": driver.wait(),
    "frames": len(frames), "lastBond": frames[-1].get_distance(0, 1) / Bohr,
    "lastEnergy": frames[-1].get_potential_energy() / Hartree, "fixed": atoms.constraints[0].index.tolist(),
}, sys.stdout)
