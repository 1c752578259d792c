package scf

import (
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector"
)

// ResultFormat is the version of the JSON form of Result.
const ResultFormat = 1

// Stability says whether a state is a local minimum of the energy.
type Stability string

// The verdicts of stability analysis.
const (
	// Stable means a local minimum. Another one may lie lower.
	Stable    Stability = "stable"
	Unstable  Stability = "unstable"
	Unchecked Stability = "unchecked"
)

// Result is the outcome of a calculation, converged or not.
type Result struct {
	Format    int              `json:"format"`
	Converged bool             `json:"converged"`
	Method    projector.Method `json:"method"`
	Stability Stability        `json:"stability"`
	// SpinStability says whether a closed shell is a minimum among unrestricted states too.
	SpinStability Stability `json:"spin_stability,omitempty"`
	// Curvature is the lowest curvature that the analysis found, relative to that of free orbitals.
	Curvature *float64 `json:"curvature,omitempty"`
	// Starts lists the outcome of each start, if there were several.
	Starts []Attempt `json:"starts,omitempty"`
	// DOFs is the order of the eigenproblem: grid points, or DG basis functions.
	DOFs int `json:"dofs"`
	// Eigenvalues holds the first States levels, or those in the window, ascending. From the local
	// solver it is empty beyond 4,096 states, unless Options.AllLevels asks for it.
	Eigenvalues []float64 `json:"eigenvalues"`
	// BandEdges holds the lowest and the highest of those levels.
	BandEdges []float64 `json:"band_edges,omitempty"`
	// Occupations holds f in [0, 1] for every state kept; at a finite temperature there are more than States.
	Occupations []float64          `json:"occupations"`
	Energy      hamiltonian.Energy `json:"energy"`
	// Channels holds the levels of each spin and k-point. Eigenvalues and Occupations merge them, ascending,
	// and so are those of the repeated cell that the k-points stand for.
	Channels []ChannelResult `json:"channels,omitempty"`
	// SpinSquared is ⟨S²⟩ and Magnetization N↑ - N↓, for an unrestricted model.
	SpinSquared   *float64 `json:"spin_squared,omitempty"`
	Magnetization *float64 `json:"magnetization,omitempty"`
	// Gap lies between level States and the next, under the full exchange operator.
	Gap *float64 `json:"gap,omitempty"`
	// FermiLevel is set at a finite temperature.
	FermiLevel *float64 `json:"fermi_level,omitempty"`
	// Forces holds one vector for each ion, in hartree per bohr.
	Forces [][]float64 `json:"forces"`
	// Start is step 0, before exchange enters. It is nil for a linear model.
	Start *Step `json:"start,omitempty"`
	// SCF holds the outer steps from 1.
	SCF []Step `json:"scf"`
	// ErrorEstimate estimates Σ|δε| / Σ|ε| of a DG method against the planewave operator.
	ErrorEstimate *float64 `json:"error_estimate,omitempty"`
	// Iterations counts Krylov steps, summed over poles and SCF steps and averaged over the random
	// vectors (the paper's n_tot iter). For the other methods it counts LOBPCG steps.
	Iterations int `json:"iterations"`
	// BasisSizes holds the least and the greatest number of basis functions on an element.
	BasisSizes []int   `json:"basis_sizes,omitempty"`
	Timings    Timings `json:"timings"`
	// Warnings say why the numbers may not be what was asked for.
	Warnings []string `json:"warnings"`
	// Advice says why the run did not converge and what to try next.
	Advice string `json:"advice,omitempty"`

	// Problem is what was solved, with the engine's choices filled in. A setting that is still
	// zero changed from step to step or from element to element.
	Problem Problem `json:"-"`
	// Density and Potential (the local part of H) are on the grid, in C order.
	Density   []float64 `json:"-"`
	Potential []float64 `json:"-"`
	// SpinDensity is ρ↑ - ρ↓ of an unrestricted model, and otherwise nil.
	SpinDensity []float64 `json:"-"`

	orbitals func() hamiltonian.Block
	// state gives the converged state in a system of the same model. It is nil for local orbitals.
	state       func(*hamiltonian.System) *hamiltonian.State
	fermiLevels [2]float64
}

// Orbitals returns the states on the grid, one row for each of Occupations, with ∫|ψ|² = 1.
// A DG method forms them on each call. Under MPI every rank must make the call. With k-points there
// are no rows: see [ChannelResult.DensityMatrix].
func (r *Result) Orbitals() hamiltonian.Block {
	orbitals := r.orbitals()
	vec.Scale(math.Sqrt(float64(orbitals.Cols)/r.Problem.Model.Cell().Volume), orbitals.Data)
	return orbitals
}

// DensityMatrix returns the states with the norm that package hamiltonian works in, Σψ² = 1.
// It costs what Orbitals does.
func (r *Result) DensityMatrix() hamiltonian.DensityMatrix {
	orbitals := r.orbitals()
	return hamiltonian.DensityMatrix{Orbitals: orbitals, Occupations: r.Occupations[:orbitals.Rows]}
}

// ChannelResult holds the levels of one spin at one k-point.
type ChannelResult struct {
	// Spin is "up", "down" or, in a restricted model, "none".
	Spin string `json:"spin"`
	// KPoint is in units of the reciprocal lattice vectors.
	KPoint []float64 `json:"kpoint"`
	// Weight is the number of electrons that a full state stands for.
	Weight float64 `json:"weight"`
	// Eigenvalues holds a level for each of Occupations, and EmptyLevels the Model.EmptyStates above them.
	Eigenvalues []float64 `json:"eigenvalues"`
	Occupations []float64 `json:"occupations"`
	EmptyLevels []float64 `json:"empty_levels"`

	orbitals func() hamiltonian.Block
}

// DensityMatrix returns the channel's states, as [Result.DensityMatrix] does those of all channels.
// Away from Γ each has two rows, as [hamiltonian.OrbitalChannel] describes.
func (c ChannelResult) DensityMatrix() hamiltonian.DensityMatrix {
	p := hamiltonian.DensityMatrix{Orbitals: c.orbitals()}
	for i := range p.Orbitals.Rows {
		p.Occupations = append(p.Occupations, c.Occupations[i*len(c.Occupations)/p.Orbitals.Rows])
	}
	return p
}

// Step records one outer step.
type Step struct {
	Outer          int     `json:"outer"`
	InnerSteps     int     `json:"inner_steps"`
	ExchangeEnergy float64 `json:"exchange_energy"`
	// RelativeChange is that of the exchange energy since the step before.
	RelativeChange float64 `json:"relative_change"`
	// DensityResidual is |ρ_out - ρ_in| / |ρ_out| at the end of the inner loop.
	DensityResidual float64 `json:"density_residual"`
	// ProjectorResidual is the root-mean-square change of an orbital over the step.
	ProjectorResidual float64 `json:"projector_residual"`
	// InnerResiduals holds the density residual of each inner step.
	InnerResiduals []float64 `json:"inner_residuals"`
	// Total is the energy after the step.
	Total float64 `json:"total"`
	// Descent marks a step that ended in DescentSteps steps of descent on the orbitals. Its projector
	// residual is then the preconditioned gradient, and its density residual the last change.
	Descent      bool `json:"descent"`
	DescentSteps int  `json:"descent_steps"`

	// iterated is the exchange energy without the zero mode.
	iterated float64
}

// Timings are wall times in seconds.
type Timings struct {
	// Basis covers the window estimate, the filter and the SVDs; DG the matrix and its eigenproblem.
	Basis float64 `json:"basis"`
	DG    float64 `json:"dg"`
	Total float64 `json:"total"`
}
