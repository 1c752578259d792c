package inputs

import (
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/inputs/internal/xyz"
)

// readStructure reads structure.file, whose lattice stands for cell.lengths.
func (d *Deck) readStructure(cell *unitCell) error {
	given, ok := d.source.section["structure.file"]
	if !ok {
		return nil
	}
	data, at, err := d.source.readSideFile(given, maxTextBytes)
	if err != nil {
		return err
	}
	file, err := xyz.Read(data, at)
	if err != nil {
		return err
	}
	cell.file = file
	d.Warnings = append(d.Warnings, file.Warnings...)
	for _, atom := range file.Atoms {
		cell.structure = append(cell.structure, site{position: atom.Position, at: atom.At, element: atom.Element})
	}
	// Six significant digits are common in XYZ files.
	agree := func(a, b float64) bool { return math.Abs(a-b) <= 1e-5*a }
	switch {
	case file.Lengths == nil:
	case len(cell.Lengths) == 0:
		cell.Lengths = file.Lengths
		d.implied["cell.lengths"] = scaled(file.Lengths, 1/d.unit)
	case !slices.EqualFunc(file.Lengths, cell.Lengths, agree):
		return d.source.placeOf("cell.lengths").Errorf("differs from the Lattice in %s, which is %s %s; give one of the two",
			at.File, phrase.Dimensions(scaled(file.Lengths, 1/d.unit)), valueOf[string](d.source.section, "cell.units"))
	}
	return nil
}

// hillFormula lists carbon, then hydrogen, then the rest by alphabet; without carbon, all by alphabet.
func hillFormula(atoms []site) string {
	counts := map[string]int{}
	for _, atom := range atoms {
		counts[atom.element]++
	}
	order := slices.Sorted(maps.Keys(counts))
	if counts["C"] > 0 {
		order = append([]string{"C", "H"}, order...)
	}
	var formula strings.Builder
	for _, element := range order {
		if counts[element] > 0 {
			formula.WriteString(element)
		}
		if counts[element] > 1 {
			formula.WriteString(strconv.Itoa(counts[element]))
		}
		delete(counts, element)
	}
	return formula.String()
}

// isStructureFile tells an XYZ file from a deck, by its name.
func isStructureFile(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".xyz" || extension == ".extxyz"
}

// structureDocument is the deck that a structure file alone stands for.
func structureDocument(path string) *document {
	return &document{name: path, dir: filepath.Dir(path), section: section{
		"model.kind":     {value: hartreeFock, at: source.Place{File: path, Key: "model.kind"}},
		"structure.file": {value: filepath.Base(path), at: source.Place{File: path}},
	}}
}
