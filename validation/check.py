#!/usr/bin/env python3
"""Run decks through gcalb and print each error beside its limit. Exits 1 if any is over.

usage: check.py BINARY [CASE[:METHOD]...] [--cases DIR]
Without names it runs every case that is not marked slow. A case is NAME.expected.json with the
deck NAME.toml beside it, or else the example deck of that name.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

EXAMPLES = Path(__file__).resolve().parent.parent / "inputs" / "examples"


def errors(result: dict[str, Any], expected: dict[str, Any]) -> Iterator[tuple[str, float]]:
    """Energies and forces: absolute error. Eigenvalues: the paper's relative measure.

    "ceiling" is the excess over the lowest total known, so a lower state passes.
    """
    for name in expected["limits"]:
        if name == "eigenvalues":
            pairs = list(zip(result[name], expected[name], strict=True))
            yield name, sum(abs(a - b) for a, b in pairs) / sum(abs(b) for _, b in pairs)
        elif name == "ceiling":
            yield name, max(result["energy"]["total"] - expected["energy"]["total"], 0.0)
        elif name == "forces":
            rows = zip(result[name], expected[name], strict=True)
            yield name, max(abs(a - b) for got, want in rows for a, b in zip(got, want, strict=True))
        else:
            yield name, abs(result["energy"][name] - expected["energy"][name])


def check(binary: str, deck: Path, method: str, expected: dict[str, Any]) -> bool:
    start = time.perf_counter()
    run = subprocess.run([binary, "run", deck, "--method", method, "--json"], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    try:
        if run.returncode:
            raise ValueError(f"exit {run.returncode}: {run.stderr.strip()[-160:]}")
        found = dict(errors(json.loads(run.stdout), expected))
        limits = expected["limits"]
        good = all(error <= limits[name] for name, error in found.items())
        detail = ", ".join(f"{name} {error:.1e} (limit {limits[name]:.0e})" for name, error in found.items())
    except (ValueError, KeyError, TypeError) as problem:
        good, detail = False, repr(problem)
    print(f"{'ok  ' if good else 'FAIL'} {deck.stem}:{method} {seconds:.2f} s  {detail}", flush=True)
    return good


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("names", nargs="*")
    parser.add_argument("--cases", type=Path, default=Path(__file__).parent / "cases")
    arguments = parser.parse_intermixed_args()
    failed, count = [], 0
    every_case = sorted(path.name.removesuffix(".expected.json") for path in arguments.cases.glob("*.expected.json"))
    for choice in arguments.names or every_case:
        name, _, only = choice.partition(":")
        expected = json.loads((arguments.cases / f"{name}.expected.json").read_text())
        if expected.get("slow") and not arguments.names:
            continue
        deck = arguments.cases / f"{name}.toml"
        if not deck.exists():
            deck = EXAMPLES / deck.name
        for method in [only] if only else expected["methods"]:
            count += 1
            if not check(arguments.binary, deck, method, expected):
                failed.append(f"{name}:{method}")
    print(f"{count - len(failed)} of {count} within limits", *failed)
    sys.exit(1 if failed or not count else 0)


if __name__ == "__main__":
    main()
