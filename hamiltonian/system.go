package hamiltonian

import (
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// System is a model on its grid.
type System struct {
	Model Model

	grid *grid.Grid
	// bare is -cΔ + V, without the nuclei's charge.
	bare       *Operator
	nuclear    []float64 // m
	kernel     *fft.Symbol
	projectors []atomicProjector
	separable  *LowRank
}

// NewSystem puts a model on its grid. The model's defaults must be filled in, as scf.Resolve does.
func NewSystem(m Model) (*System, error) {
	g := grid.New(m.Cell(), m.Grid)
	s := &System{Model: m, grid: g, bare: NewOperator(g, m.Kinetic, make([]float64, g.Size))}
	copy(s.bare.Local, m.Potential)
	for _, well := range m.Wells {
		gaussian{center: well.Position, sigma: well.Sigma, terms: polynomial{{coefficient: well.Depth}}}.addTo(g, s.bare.Local)
	}
	if !m.Interacting {
		return s, nil
	}
	s.nuclear, s.kernel = make([]float64, g.Size), g.Symbol(m.Kernel.At)
	for _, ion := range m.Ions {
		ion.charge(1).addTo(g, s.nuclear)
		if ion.Pseudopotential != nil {
			ion.shortRange().addTo(g, s.bare.Local)
		}
	}
	return s, s.placeProjectors()
}

func (s *System) electrons() float64 { return float64(s.Model.Occupation * s.Model.States) }

// Operator returns H without exchange at the given density, which a linear model ignores.
func (s *System) Operator(density []float64) *Operator {
	h := *s.bare
	if s.Model.Interacting {
		h.Local, _ = s.electrostatics(density)
		vec.Axpy(1, s.bare.Local, h.Local)
	}
	if s.separable != nil {
		h.LowRank = []*LowRank{s.separable}
	}
	return &h
}

// StartDensity returns a guess: a cloud about each ion, wider than its charge so that it binds.
func (s *System) StartDensity() []float64 {
	density := make([]float64, s.grid.Size)
	for _, ion := range s.Model.Ions {
		widening := 1.3
		if ion.Pseudopotential != nil {
			widening = 3 // valence shells reach about three times r_loc
		}
		ion.charge(widening).addTo(s.grid, density)
	}
	if floats.Sum(density) >= 0 {
		clear(density)
		floats.AddConst(1, density)
	}
	vec.Scale(s.electrons()/(floats.Sum(density)*s.grid.Weight), density)
	return density
}

// DensityMatrix is P = Σ Occupations[i] |Orbitals[i]⟩⟨Orbitals[i]|, with orthonormal orbitals.
type DensityMatrix struct {
	Orbitals    Block
	Occupations []float64
}

// trace returns tr(AP), given the image of the orbitals under A.
func (p DensityMatrix) trace(image Block) float64 {
	terms := make([]float64, image.Rows)
	image.EachRow(func(i int) { terms[i] = vec.Dot(p.Orbitals.Row(i), image.Row(i)) })
	return vec.Dot(terms, p.Occupations)
}

// Diagonal returns scale·P(x,x) in the orbitals' normalisation.
func (p DensityMatrix) Diagonal(scale float64) []float64 {
	diagonal := make([]float64, p.Orbitals.Cols)
	parallel.Chunks(len(diagonal), 2048, func(from, to int) {
		for i, occupation := range p.Occupations {
			part := p.Orbitals.Row(i)[from:to]
			vec.MulAdd(diagonal[from:to], scale*occupation, part, part)
		}
	})
	return diagonal
}

// Density returns ρ = g P(x,x).
func (s *System) Density(p DensityMatrix) []float64 {
	return p.Diagonal(float64(s.Model.Occupation) / s.grid.Weight)
}

// Energy returns the energy of an interacting model, given its exchange energy without the zero mode.
func (s *System) Energy(p DensityMatrix, exchange float64) Energy {
	g := float64(s.Model.Occupation)
	image := dense.Borrow(p.Orbitals.Rows, s.grid.Size)
	defer dense.Release(image)
	s.grid.Plan.Multiply(image, p.Orbitals, s.bare.Symbol)
	density := s.Density(p)
	_, electrostatic := s.electrostatics(density)
	e := Energy{
		Kinetic:       g * p.trace(image),
		External:      vec.Dot(s.bare.Local, density)*s.grid.Weight + s.separableEnergy(p),
		Electrostatic: electrostatic + s.pointIons(nil),
		Exchange:      exchange + s.ZeroModeEnergy(p.Occupations),
		Entropy:       g * entropyTerm(p.Occupations, s.Model.Temperature),
	}
	e.Total = e.Kinetic + e.External + e.Electrostatic + e.Exchange + e.Entropy
	return e
}

// LinearEnergy returns the energy of a linear model from its occupied levels and their density.
func (s *System) LinearEnergy(levels, density []float64) Energy {
	total, external := float64(s.Model.Occupation)*floats.Sum(levels), vec.Dot(s.bare.Local, density)*s.grid.Weight
	return Energy{Total: total, Kinetic: total - external, External: external}
}

// Forces returns the Hellmann-Feynman force on each ion. Planewaves do not move with the ions, so
// at self-consistency it is the whole derivative of the total energy.
func (s *System) Forces(p DensityMatrix) [][]float64 {
	density := s.Density(p)
	potential, _ := s.electrostatics(density)
	forces := make([][]float64, len(s.Model.Ions))
	parallel.For(len(forces), func(i int) {
		ion := s.Model.Ions[i]
		forces[i] = make([]float64, len(s.Model.Lengths))
		ion.charge(1).addForce(s.grid, forces[i], s.grid.Weight, potential)
		if ion.Pseudopotential != nil {
			ion.shortRange().addForce(s.grid, forces[i], s.grid.Weight, density)
		}
	})
	s.pointIons(forces)
	s.addSeparableForces(forces, p)
	return forces
}
