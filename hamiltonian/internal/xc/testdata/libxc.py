"""Print the fixture from libxc 5: python3 libxc.py > libxc.txt.

A line holds a functional, two densities, three sigmas, the energy per volume and its five derivatives.
"""

import ctypes
import itertools
import math

LIBXC = ctypes.CDLL("libxc.so.9")
LIBXC.xc_func_alloc.restype = ctypes.c_void_p
POLARISED = 2
SCREENING = 0.11
# Each functional is a weighted sum of libxc's.
FUNCTIONALS = {
    "lda": {"lda_x": 1.0, "lda_c_pw": 1.0},
    "pbe": {"gga_x_pbe": 1.0, "gga_c_pbe": 1.0},
    "pbe0": {"hyb_gga_xc_pbeh": 1.0},
    "hse06": {"gga_x_pbe": 1.0, "gga_x_wpbeh": -0.25, "gga_c_pbe": 1.0},
}


def evaluate(name: str, density: list[float], sigma: list[float]) -> list[float]:
    """Return the energy per volume, and its derivatives by the densities and the sigmas."""
    handle = ctypes.c_void_p(LIBXC.xc_func_alloc())
    if LIBXC.xc_func_init(handle, LIBXC.xc_functional_get_number(name.encode()), POLARISED):
        raise ValueError(f"libxc has no {name}")
    if name == "gga_x_wpbeh":
        LIBXC.xc_func_set_ext_params(handle, (ctypes.c_double * 1)(SCREENING))
    energy, by_density, by_sigma = ((ctypes.c_double * n)() for n in (1, 2, 3))
    one, rho = ctypes.c_size_t(1), (ctypes.c_double * 2)(*density)
    if name.startswith("lda"):
        LIBXC.xc_lda_exc_vxc(handle, one, rho, energy, by_density)
    else:
        LIBXC.xc_gga_exc_vxc(handle, one, rho, (ctypes.c_double * 3)(*sigma), energy, by_density, by_sigma)
    LIBXC.xc_func_end(handle)
    LIBXC.xc_func_free(handle)
    return [energy[0] * sum(density), *by_density, *by_sigma]


def main() -> None:
    """Print each functional over densities, reduced gradients and polarisations."""
    points = itertools.product(FUNCTIONALS, (2e-9, 1e-6, 1e-3, 0.05, 20), (0.2, 0.9, 2, 9), (0, 0.6))
    for functional, total, s, zeta in points:
        density = [total * (1 + zeta) / 2, total * (1 - zeta) / 2]
        up, down = (2 * s * rho * (6 * math.pi**2 * rho) ** (1 / 3) for rho in density)
        sigma = [up * up, up * down * (1 - zeta), down * down]
        parts = [[w * v for v in evaluate(name, density, sigma)] for name, w in FUNCTIONALS[functional].items()]
        print(functional, *(f"{v:.14g}" for v in [*density, *sigma, *map(sum, zip(*parts))]))


if __name__ == "__main__":
    main()
