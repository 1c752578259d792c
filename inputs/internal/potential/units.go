package potential

import (
	"regexp"
	"slices"

	"github.com/gcalb/gcalb/inputs/internal/source"
)

var (
	// energyUnit finds the unit in "V (eV)", "V_Ry" or "potential in meV".
	energyUnit = regexp.MustCompile(`(?i)(?:^|\PL)([mkµμu]?eV|electron ?volts?|m?Ryd?|Rydbergs?|kcal|kJ|J/mol|joules?|kelvin|` +
		`cm\^?[-⁻]?[1¹]|1/cm|wavenumbers?|[kMGT]?Hz|mHa|mEh|m(?:illi)?hartrees?)(?:$|\PL)`)
	// letterUnit finds a column's name and a unit that is too short to tell outside brackets, as in "U (K)".
	letterUnit = regexp.MustCompile(`(\w+)\s*[(\[](K|J|m?V)[)\]]`)
	hartree    = regexp.MustCompile(`(?i)(?:^|\PL)hartree`)
)

// otherUnit returns the energy unit that a line of the heading gives, unless it speaks of hartree.
func otherUnit(row string, names []string) string {
	if hartree.MatchString(row) {
		return ""
	}
	if found := energyUnit.FindStringSubmatch(row); found != nil {
		return found[1]
	}
	for _, found := range letterUnit.FindAllStringSubmatch(row, -1) {
		if !slices.Contains(names, potentialColumn) || slices.Contains(parseHeading(found[1]).names, potentialColumn) {
			return found[2]
		}
	}
	return ""
}

func refuseUnit(unit string, at source.Place) error {
	return at.Errorf("the header gives %s, but a potential is read in hartree; convert the values and the header", unit)
}
