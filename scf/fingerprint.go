package scf

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"math"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/hamiltonian"
)

// Trait is one named property of a model, in a form that compares exactly.
type Trait struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Fingerprint identifies a resolved model, whatever the settings that solve it. Each trait is named
// by its deck key, and long lists stand in as a count and a hash.
func Fingerprint(resolved hamiltonian.Model) []Trait {
	kind := "linear"
	if resolved.Interacting {
		kind = "hartree-fock"
	}
	var wells, nuclei, atoms, table digest
	for _, well := range resolved.Wells {
		wells.add([]float64{well.Depth, well.Sigma}, well.Position)
	}
	for _, ion := range resolved.Ions {
		if ion.Pseudopotential == nil {
			nuclei.add([]float64{ion.Charge, ion.Sigma}, ion.Position)
		} else {
			atoms.add(append(parameters(ion.Pseudopotential), ion.Position)...)
		}
	}
	if resolved.Potential != nil {
		table.add(resolved.Potential)
	}
	traits := []Trait{
		{"model.kind", kind},
		{"cell.lengths", list(resolved.Lengths)},
		{"cell.grid", list(resolved.Grid)},
		{"model.states", fmt.Sprint(resolved.States)},
		{"model.window", list(resolved.Window)},
		{"model.occupation", fmt.Sprint(resolved.Occupation)},
		{"model.kinetic", fmt.Sprint(resolved.Kinetic)},
		{"model.exchange_fraction", fmt.Sprint(resolved.ExchangeFraction)},
		{"model.temperature", fmt.Sprint(resolved.Temperature)},
		{"kernel.mu", fmt.Sprint(resolved.Kernel.Mu)},
		{"kernel.epsilon0", fmt.Sprint(resolved.Kernel.Epsilon0)},
		{"kernel.zero_mode", fmt.Sprint(resolved.Kernel.ZeroMode)},
		{"wells", wells.String()},
		{"nuclei", nuclei.String()},
		{"atoms", atoms.String()},
		{"potential.file", table.String()},
	}
	// A trait that a model need not have is left out, so that older checkpoints still match.
	if resolved.Kernel.Neutralize {
		traits = append(traits, Trait{"kernel.neutralize", "true"})
	}
	if !resolved.Cell().IsBox() {
		traits = append(traits, Trait{"cell.lattice", list(slices.Concat(resolved.Lattice...))})
	}
	if resolved.KPoints != nil {
		traits = append(traits, Trait{"cell.kpoints", list(resolved.KPoints)})
	}
	if resolved.Functional != "" {
		traits = append(traits, Trait{"model.functional", string(resolved.Functional)})
	}
	if resolved.Isolated {
		traits = append(traits, Trait{"cell.boundary", "isolated"})
	}
	if resolved.Unrestricted {
		magnetization := "free"
		if channels := resolved.Channels(); resolved.Temperature == 0 || resolved.Magnetization != nil {
			magnetization = fmt.Sprint(channels[0].Spin * (2*channels[0].States - resolved.States))
		}
		traits = append(traits, Trait{"model.spin", "unrestricted, with the magnetization " + magnetization})
	}
	if resolved.OddElectrons {
		traits = append(traits, Trait{"model.electrons", fmt.Sprint(resolved.Electrons())})
	}
	if resolved.Field != nil {
		traits = append(traits, Trait{"potential.formula", resolved.Field.Name()})
	}
	if form := resolved.Kernel.Form; form != nil {
		traits = append(traits, Trait{"kernel.form", form.Name()})
	}
	for i, term := range resolved.Terms {
		traits = append(traits, Trait{fmt.Sprint("term ", i+1), term.Name()})
	}
	return traits
}

// list writes numbers as a deck does, with the digits that tell them from their neighbours.
func list[T int | float64](values []T) string {
	return strings.ReplaceAll(fmt.Sprint(values), " ", ", ")
}

// parameters returns every number that a pseudopotential adds to the Hamiltonian.
func parameters(p *hamiltonian.Pseudopotential) [][]float64 {
	groups := [][]float64{{float64(p.Valence), p.Radius}, p.Local}
	for _, channel := range p.Channels {
		groups = append(groups, []float64{channel.Radius})
		groups = append(groups, channel.Coupling...)
	}
	return groups
}

// digest hashes a list of entries, each made of groups of numbers. Its zero value is the empty list.
type digest struct {
	hash    hash.Hash
	entries int
}

func (d *digest) add(groups ...[]float64) {
	if d.hash == nil {
		d.hash = sha256.New()
	}
	d.entries++
	var word [8]byte
	put := func(bits uint64) {
		binary.LittleEndian.PutUint64(word[:], bits)
		d.hash.Write(word[:])
	}
	for _, group := range groups {
		put(uint64(len(group)))
		for _, value := range group {
			put(math.Float64bits(value + 0)) // adding zero turns -0 into 0
		}
	}
}

func (d *digest) String() string {
	if d.entries == 0 {
		return "none"
	}
	return fmt.Sprintf("%d with hash %x", d.entries, d.hash.Sum(nil)[:8])
}
