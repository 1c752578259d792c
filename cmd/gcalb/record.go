package main

import (
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
)

// stamp opens every JSON object that a command prints.
type stamp struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	Title   string `json:"title,omitempty"`
}

func newStamp(title string) stamp { return stamp{scf.ResultFormat, version(), title} }

// setup is the JSON form of a resolved problem.
type setup struct {
	// Cell is the whole repeated cell in bohr, which the arrays in the files cover.
	Cell struct {
		Lengths []float64 `json:"lengths"`
		// Lattice holds its vectors as rows, and KPoints the mesh.
		Lattice  [][]float64 `json:"lattice"`
		KPoints  []int       `json:"kpoints,omitempty"`
		Grid     []int       `json:"grid"`
		Boundary string      `json:"boundary"`
	} `json:"cell"`
	// Settings holds each deck key that applies, and Chosen those that the deck did not give.
	Settings map[string]any `json:"settings"`
	Chosen   []string       `json:"chosen"`
}

func newSetup(deck *inputs.Deck, resolved scf.Problem) setup {
	s := setup{Settings: map[string]any{}, Chosen: []string{}}
	cell := resolved.Model.Cell()
	s.Cell.Lengths, s.Cell.Grid, s.Cell.KPoints = cell.Lengths, resolved.Model.Grid, resolved.Model.KPoints
	for axis := range cell.Dimensions() {
		vector := cell.Vector(axis)
		s.Cell.Lattice = append(s.Cell.Lattice, vector[:cell.Dimensions()])
	}
	s.Cell.Boundary = "periodic"
	if resolved.Model.Isolated {
		s.Cell.Boundary = "isolated"
	}
	for _, setting := range deck.Settings(resolved) {
		s.Settings[setting.Key] = setting.Value
		if setting.Chosen {
			s.Chosen = append(s.Chosen, setting.Key)
		}
	}
	return s
}

// record is the JSON form of one calculation.
type record struct {
	*scf.Result
	// Warnings holds the deck's and then the result's.
	Warnings []string `json:"warnings"`
	Version  string   `json:"version"`
	Title    string   `json:"title,omitempty"`
	setup
}

func newRecord(deck *inputs.Deck, result *scf.Result) record {
	warnings := append(append([]string{}, warningsOf(deck)...), result.Warnings...)
	return record{result, warnings, version(), deck.Title, newSetup(deck, result.Problem)}
}
