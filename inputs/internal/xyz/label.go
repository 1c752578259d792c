package xyz

import (
	"regexp"
	"strconv"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

var (
	// atomLabel is a name with an optional tag, as in Si, Si2, O_a or HW1.
	atomLabel = regexp.MustCompile(`^([A-Za-z]{1,3})(?:[\d_].*)?$`)
	// siteName is how force fields name an atom: its element, then capitals for its site, as in CB or OXT.
	siteName = regexp.MustCompile(`^[HCNOPS][A-Z]+$`)
	// lammpsComment is the comment line of LAMMPS's "dump xyz".
	lammpsComment = regexp.MustCompile(`Atoms\. Timestep:`)
)

// plainNames holds the names that are no symbols and leave no doubt: isotopes, and the sites of water.
var plainNames = map[string]string{"D": "H", "T": "H", "OW": "O", "HW": "H"}

// readElement returns the symbol that a label or an atomic number stands for.
func (r *reader) readElement(label string, at source.Place) (string, error) {
	if number, err := strconv.Atoi(label); err == nil {
		return r.elementNumbered(number, at)
	}
	var name string
	if parts := atomLabel.FindStringSubmatch(label); parts != nil {
		name = parts[1]
	}
	symbol := source.Symbol(source.AtomicNumber(name))
	switch {
	case plainNames[name] != "":
		return plainNames[name], nil
	case symbol != "" && siteName.MatchString(name):
		r.warnOnce(name, at, "%s is read as the element %s, but may be a site of %s; write %[2]s or %[3]s", phrase.Shorten(label), symbol, name[:1])
	case siteName.MatchString(name):
		symbol = name[:1]
		r.warnOnce(name, at, "%s is no chemical symbol, and is read as a site of %s", phrase.Shorten(label), symbol)
	case symbol == "":
		return "", at.Errorf("%s is not a chemical symbol or an atomic number", phrase.Quote(label))
	}
	return symbol, nil
}

func (r *reader) elementNumbered(number int, at source.Place) (string, error) {
	const naming = `name them with "dump_modify ID element O H", or replace each number by its symbol`
	symbol := source.Symbol(number)
	switch {
	case r.fromLAMMPS:
		return "", at.Errorf("LAMMPS wrote type numbers here, not atomic numbers; %s", naming)
	case symbol == "":
		return "", at.Errorf("%d is not a chemical symbol or an atomic number", number)
	case symbol == "He":
		// Any two types include the number 2, and helium is rare.
		r.warnOnce("2", at, "2 is read as helium; if these are type numbers, as LAMMPS writes, %s", naming)
	}
	return symbol, nil
}

func (r *reader) warnOnce(name string, at source.Place, format string, args ...any) {
	if !r.doubted[name] {
		r.doubted[name] = true
		r.warnf(at, format, args...)
	}
}
