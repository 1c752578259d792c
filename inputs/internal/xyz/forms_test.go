package xyz

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

func mustRead(t *testing.T, edits ...string) *Structure {
	t.Helper()
	file, err := Read([]byte(readertest.Edit(waterXYZ, edits...)), source.Place{})
	if err != nil {
		t.Fatalf("%q: %v", edits, err)
	}
	return file
}

// withColumn adds a column to the three atoms.
func withColumn(property, first, second, third string) []string {
	return []string{"pos:R:3", "pos:R:3:" + property, "2.5\nH 3", "2.5 " + first + "\nH 3", "2.5\nH 1", "2.5 " + second + "\nH 1", "-0.5\n", "-0.5 " + third + "\n"}
}

func TestFormsOfTheSameWater(t *testing.T) {
	for name, edits := range map[string][]string{
		"commas in a column": withColumn("bonds:S:1", "1(1),2(1)", "_", "_"),
		"zero moments":       withColumn("initial_magmoms:R:1", "0", "0", "0"),
		"escaped quote":      {"pbc", `note="a \"b\" lattice=1 charge=1" pbc`},
		"JSON":               {"pbc", `calc="_JSON {\"a\": \"k=1 pbc=False\"}" pbc`},
		"lone string":        {"pbc", `"at charge=1" pbc`},
		"lower-case key":     {"pbc", "lattice=fcc PBC=no pbc"},
		"QM9":                {"3.25", "32.5*^-1", "-0.5\n", "-0.5\n1600.1\t3700.2\t3800.3\t3900.4\nO\tO\nInChI=1S/H2O/h1H2\n"},
		"sites":              {"O ", "OW ", "H 3", "HW1 3", "H 1", "D 1"},
		"unit of energy":     {"pbc", "units=eV pbc"},
	} {
		readertest.WantEqual(t, name, mustRead(t, edits...), mustRead(t))
	}
}

func TestStatedUnits(t *testing.T) {
	const ipi = "# CELL(abcABC): 5 6 7 90.0 90.0 90.0 Step: 0 positions{atomic_unit} cell{atomic_unit}"
	for unit, edits := range map[float64][][]string{
		1:                           {{"pbc", `units="a.u." pbc`}, {"pbc", "Unit=Bohr pbc"}, {strings.Split(waterXYZ, "\n")[1], ipi}},
		10 * source.BohrPerAngstrom: {{"pbc", "units=nm pbc"}},
	} {
		for _, edit := range edits {
			file := mustRead(t, edit...)
			if !floats.EqualApprox(file.Lengths, []float64{5 * unit, 6 * unit, 7 * unit}, 1e-14) || math.Abs(file.Atoms[0].Position[0]-2.5*unit) > 1e-13 {
				t.Errorf("%s gave %+v", edit[1], file)
			}
		}
	}
}

func TestChargeAndSpin(t *testing.T) {
	for _, c := range []struct {
		edits                 []string
		charge, magnetization *float64
		polarized             bool
	}{
		{[]string{"pbc", "charge=-2 pbc"}, new(-2.0), nil, false},
		{[]string{"pbc", "Charge = +1,mult=2 pbc"}, new(1.0), new(1.0), true},
		{[]string{"pbc", "multiplicity=1 pbc"}, nil, new(0.0), false},
		{withColumn("initial_charges:R:1", "0.333", "0.333", "0.333"), new(1.0), nil, false},
		{withColumn("initial_magmoms:R:1", "0", "1", "-1"), nil, new(0.0), true},
	} {
		file := mustRead(t, c.edits...)
		readertest.WantEqual(t, c.edits[1], []any{file.Charge, file.Magnetization, file.Polarized}, []any{c.charge, c.magnetization, c.polarized})
	}
}

func TestDoubtsAreReportedOnce(t *testing.T) {
	for want, edits := range map[string][]string{
		"HE1 is read as the element He, but may be a site of H": {"H 3", "HE1 3", "H 1", "HE2 1"},
		"CA is read as the element Ca":                          {"O ", "CA "},
		"read as a site of O":                                   {"O ", "OXT "},
		"if these are type numbers":                             {"O ", "1 ", "H 3", "2 3", "H 1", "2 1"},
		"add units=bohr":                                        {"pbc", "in Bohr pbc"},
		"write multiplicity":                                    {"pbc", "spin=1 pbc"},
		"0.6 is not a whole number":                             withColumn("initial_charges:R:1", "0.2", "0.2", "0.2"),
	} {
		if got := mustRead(t, edits...).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
