package inputs

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/inputs/internal/xyz"
)

// readStructure reads structure.file, whose lattice stands for cell.lengths or cell.lattice.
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
		cell.structure = append(cell.structure, site{
			position: atom.Position, at: atom.At, element: atom.Element,
			given: Site{Position: slices.Clone(atom.Position), Fixed: atom.Fixed},
		})
	}
	for _, move := range d.source.structureMoves {
		if err := move.setInStructure(cell.structure, d.unit); err != nil {
			return err
		}
	}
	if file.Lengths == nil {
		return nil
	}
	return d.takeLattice(cell, hamiltonian.Model{Lengths: file.Lengths, Lattice: file.Lattice}, at.File)
}

// takeLattice takes the cell of a structure file, or checks that the deck's own agrees with it.
func (d *Deck) takeLattice(cell *unitCell, inFile hamiltonian.Model, fileName string) error {
	key, written := "cell.lengths", any(scaled(inFile.Lengths, 1/d.unit))
	shown := phrase.Dimensions(scaled(inFile.Lengths, 1/d.unit))
	if inFile.Lattice != nil {
		key, written = "cell.lattice", scaledRows(inFile.Lattice, 1/d.unit)
		shown = fmt.Sprintf("%.10g", written)
	}
	if len(cell.Lengths) == 0 {
		cell.Lengths, cell.Lattice = inFile.Lengths, inFile.Lattice
		d.implied[key] = written
		return nil
	}
	// Six significant digits are common in XYZ files.
	agree := func(a, b []float64) bool {
		return len(a) == len(b) && floats.Distance(a, b, 2) <= 1e-5*floats.Norm(a, 2)
	}
	if slices.EqualFunc(vectorsOf(inFile.Cell()), vectorsOf(cell.Cell()), agree) {
		return nil
	}
	at := d.source.placeOf("cell.lengths")
	if d.source.has("cell.lattice") {
		at = d.source.placeOf("cell.lattice")
	}
	return at.Errorf("differs from the Lattice in %s, which is %s %s; give one of the two", fileName, shown, valueOf[string](d.source.section, "cell.units"))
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
