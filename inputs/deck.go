// Package inputs turns a deck, and the files that it names, into a checked [scf.Problem].
//
// A deck is TOML; docs/deck.md lists its keys. The package applies the model's defaults, the units
// and cell.repeat. Solver settings that the deck omits stay zero, for the engine to choose.
// Every error that it returns is an [*Error].
package inputs

import (
	"path/filepath"

	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/scf"
)

// Deck is a checked deck.
type Deck struct {
	// Title is one line of plain text, free of control characters.
	Title string
	// ChemicalFormula lists the unit cell's atoms, if any, in Hill's order, as in CH4O.
	ChemicalFormula string
	// Problem is in atomic units, on the whole repeated cell.
	Problem scf.Problem
	// Sites holds what the deck says of each of Problem.Model.Ions.
	Sites []Site
	// Warnings reports keys that the model cannot use, and values that are allowed but suspect.
	Warnings []string
	// MethodWarning lists the keys that only other methods use. It is empty if there are none.
	MethodWarning string

	source *document
	// implied holds, by numbered key, the defaults that followed from other keys and from files.
	implied map[string]any
	// repeat holds the copies of the unit cell along each axis.
	repeat []int
	// unit is the deck's unit of length in bohr.
	unit float64
}

// Site is an ion as the deck gives it.
type Site struct {
	// Position is in bohr, before the ion is wrapped into a periodic cell or centred in a box.
	Position []float64
	// Fixed says, for each Cartesian axis, whether a relaxation must leave that coordinate as it is.
	Fixed [3]bool
}

// Load reads the deck at path. The files that it names are relative to its folder.
// A path that ends in .xyz or .extxyz stands for a Hartree-Fock deck with that structure.file.
//
// An override is "KEY=VALUE", where the value is TOML or a bare word, and gets the same checks as a
// line of the deck. "KEY=" removes the key. The key of a group is wells.depth if the deck has one
// [[wells]], and wells.2.depth for the second of several. One coordinate of one centre is
// atom.2.x, nucleus.2.x or well.2.x.
func Load(path string, overrides ...string) (*Deck, error) {
	data, err := readUpTo(path, MaxDeckBytes+1)
	if err != nil {
		return nil, publicError(source.Place{File: path}.Errorf("cannot read the deck: %s", systemCause(err)))
	}
	if isStructureFile(path) {
		return (&Deck{source: structureDocument(path)}).With(overrides...)
	}
	return Parse(data, path, filepath.Dir(path), overrides...)
}

// Parse is Load for a deck in memory. Messages call it name, and its files are relative to dir.
func Parse(data []byte, name, dir string, overrides ...string) (*Deck, error) {
	doc, err := parseDocument(data, name, dir)
	if err != nil {
		return nil, publicError(err)
	}
	return (&Deck{source: doc}).With(overrides...)
}

// With returns the same deck with further overrides. It leaves d as it is.
func (d *Deck) With(overrides ...string) (*Deck, error) {
	doc := d.source.clone()
	for _, override := range overrides {
		if err := doc.override(override); err != nil {
			return nil, publicError(err)
		}
	}
	next := &Deck{source: doc, implied: map[string]any{}}
	if err := next.build(); err != nil {
		return nil, publicError(err)
	}
	return next, nil
}
