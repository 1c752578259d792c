package xyz

import (
	"slices"
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

const waterXYZ = `3
Lattice="5.0 0.0 0.0 0.0 6.0 0.0 0.0 0.0 7.0" Properties=species:S:1:pos:R:3 pbc="T T T"
O 2.5 2.5 2.5
H 3.25 3.0 2.5
H 1.75 3.0 -0.5
`

func TestFaultyStructureFiles(t *testing.T) {
	for _, c := range []struct {
		old, new string
		line     int
		want     string
	}{
		{waterXYZ, "", 0, "empty"},
		{"3\n", "water\n", 1, "starts with its number of atoms"},
		{"3\n", "4\n", 1, "announces 4 atoms, but the file has 3"},
		{"3\n", "2\n", 5, "goes on after the 2 atoms"},
		{"-0.5\n", "-0.5\n" + waterXYZ, 6, "a second frame"},
		{"0.0 6.0", "3.0 0.0", 2, "linearly dependent"},
		{" 7.0", "", 2, "Lattice has 8 numbers"},
		{"7.0", "0.0", 2, "a side of 0 bohr"},
		{"6.0", "6,5", 2, "decimal comma"},
		{`"5.0`, "“5.0", 2, "curly quotes"},
		{"pbc", `Lattice="1 0 0 0 1 0 0 0 1" pbc`, 2, "Lattice is given twice"},
		{"pbc", "positions{furlong} pbc", 2, "not a known unit"},
		{"pbc", "multiplicity=0 pbc", 2, "at least 1"},
		{"pbc", "charge=1 total_charge=2 pbc", 2, "total_charge is given twice"},
		{"T\"\nO ", "T\" Atoms. Timestep: 0\n1 ", 3, "LAMMPS wrote type numbers"},
		{"pos:R:3", "pos:R:2", 2, "pos:R:3"},
		{"O ", "Q ", 3, "not a chemical symbol"},
		{"3.25", "3,25", 4, "decimal comma"},
		{"H 3.25 3.0 2.5", "H,3,25,3,0,2,5", 4, "7 columns, but line 3 has 4"},
		{"3.25", "NaN", 4, "not a finite number"},
		{"3.25 ", "", 4, "3 coordinates"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := Read([]byte(readertest.Edit(waterXYZ, c.old, c.new)), source.Place{File: "side"})
			readertest.WantFault(t, err, c.line, "side", c.want)
		})
	}
}

func checkXYZ(t *testing.T, data []byte) {
	file, err := Read(data, source.Place{})
	if readertest.Refused(t, data, err) {
		return
	}
	unsound := func(atom Atom) bool {
		return len(atom.Position) != 3 || !readertest.AllFinite(atom.Position...) || source.AtomicNumber(atom.Element) == 0
	}
	if len(file.Atoms) == 0 || slices.ContainsFunc(file.Atoms, unsound) || file.Lengths != nil && slices.Min(file.Lengths) <= 0 {
		t.Fatalf("%q gave the unsound %+v", data, file)
	}
}

func FuzzXYZ(f *testing.F) { readertest.Fuzz(f, checkXYZ, waterXYZ) }

func TestDamagedStructureFiles(t *testing.T) { readertest.Damage(t, checkXYZ, waterXYZ) }
