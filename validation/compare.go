package validation

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// Comparison holds one problem solved both ways on one grid.
type Comparison struct {
	GCALB      *scf.Result `json:"gcalb"`
	Planewave  *scf.Result `json:"planewave"`
	Difference Difference  `json:"difference"`
	// Warning, if not empty, says that the two methods are on different states.
	Warning string `json:"warning,omitempty"`
}

// Difference measures the GC-ALB result against the planewave one. No entry is negative.
type Difference struct {
	// Exchange and Total are differences of energies, in hartree.
	Exchange float64 `json:"exchange"`
	Total    float64 `json:"total"`
	// Eigenvalues is Σ|δε| / Σ|ε|. It is nil if the methods found different numbers of states.
	Eigenvalues *float64 `json:"eigenvalues"`
	// Density is |δρ| / |ρ| in the L² norm.
	Density float64 `json:"density"`
	// Projector is |δP| / |P| in the Frobenius norm, with P = Σ f |ψ⟩⟨ψ|. In an unrestricted model
	// each spin is a block of P, as is each k-point, and the spins of one result are flipped if that
	// brings it nearer.
	Projector float64 `json:"projector"`
}

// Compare solves the problem by GC-ALB and then by planewaves, whichever method it names.
// If options is not nil, it is called before each of the two runs and gives that run's callbacks.
// A run that does not converge is no error: see the two results.
func Compare(ctx context.Context, problem scf.Problem, options func(projector.Method) scf.Options) (*Comparison, error) {
	if options == nil {
		options = func(projector.Method) scf.Options { return scf.Options{} }
	}
	problem.Projector.Method = projector.GCALB
	gcalb, err := scf.Solve(ctx, problem, options(projector.GCALB))
	if err != nil {
		return nil, fmt.Errorf("GC-ALB: %w", err)
	}
	problem.Model = gcalb.Problem.Model // with the grid, and any box, that the engine chose
	problem.Projector.Method = projector.Planewave
	planewave, err := scf.Solve(ctx, problem, options(projector.Planewave))
	if err != nil {
		return nil, fmt.Errorf("planewave: %w", err)
	}
	c := &Comparison{GCALB: gcalb, Planewave: planewave, Difference: difference(gcalb, planewave)}
	c.Warning = c.differentStates()
	return c, nil
}

const (
	// A basis whose levels err by e moves the projector by some √e: up to stateMargin times that, and
	// leastStateDistance of one orbital, can be its doing.
	stateMargin, leastStateDistance = 30, 0.02
	// energyMargin is the factor by which an error of the total may exceed its estimate.
	energyMargin = 10
)

// differentStates says so if two converged projectors lie further apart than the basis explains.
func (c *Comparison) differentStates() string {
	model, orbitals := c.GCALB.Problem.Model, floats.Norm(c.Planewave.Occupations, 2)
	estimate := max(*c.GCALB.ErrorEstimate, c.GCALB.Problem.Projector.Accuracy)
	if !c.GCALB.Converged || !c.Planewave.Converged || c.Difference.Projector <= max(stateMargin*math.Sqrt(estimate), leastStateDistance/orbitals) {
		return ""
	}
	const opening = "The two methods are on different states, so the differences do not measure the basis"
	excess := c.GCALB.Energy.WithoutZeroMode - c.Planewave.Energy.WithoutZeroMode
	scale := math.Abs(c.Planewave.Energy.Kinetic) + math.Abs(c.Planewave.Energy.WithoutZeroMode)
	if math.Abs(excess) <= energyMargin*estimate*scale {
		return opening + ". Their totals agree: the ground state is degenerate."
	}
	lower, remedy := "The planewave", ""
	if excess < 0 {
		lower = "The GC-ALB"
	}
	if model.Interacting {
		remedy = " Raise scf.starts to try others."
	}
	return fmt.Sprintf("%s. %s state is lower by %.2g hartree.%s", opening, lower, math.Abs(excess), remedy)
}

func difference(result, reference *scf.Result) Difference {
	d := Difference{
		Exchange: math.Abs(result.Energy.Exchange - reference.Energy.Exchange),
		Total:    math.Abs(result.Energy.Total - reference.Energy.Total),
		Density:  relative(floats.Distance(result.Density, reference.Density, 2), floats.Norm(reference.Density, 2)),
	}
	if len(result.Eigenvalues) == len(reference.Eigenvalues) {
		d.Eigenvalues = new(eigenvalueError(result.Eigenvalues, reference.Eigenvalues))
	}
	d.Projector = relative(stateDistance(result, reference), floats.Norm(reference.Occupations, 2))
	return d
}

// stateDistance returns |δP|. No term of the energy tells up from down, so a state with all its
// spins flipped is the same state.
func stateDistance(result, reference *scf.Result) float64 {
	var direct, flipped float64
	for _, channel := range result.Channels {
		matrix := channel.DensityMatrix()
		for _, other := range reference.Channels {
			if !slices.Equal(channel.KPoint, other.KPoint) {
				continue
			}
			distance := projectorDistance(matrix, other.DensityMatrix()) * math.Sqrt(multiplicity(channel, result.Channels[0]))
			if channel.Spin == other.Spin {
				direct = math.Hypot(direct, distance)
			} else {
				flipped = math.Hypot(flipped, distance)
			}
		}
	}
	if !reference.Problem.Model.Unrestricted {
		return direct
	}
	return min(direct, flipped)
}

// multiplicity is the share of a channel's real rows in |P|² of the whole mesh. The channel may stand
// for -k too, and away from Γ its rows hold each state twice.
func multiplicity(channel, gamma scf.ChannelResult) float64 {
	if floats.Norm(channel.KPoint, 1) == 0 {
		return 1
	}
	return channel.Weight / gamma.Weight / 2
}

// eigenvalueError is the paper's measure Σ|δε| / Σ|ε|, for lists of one length.
func eigenvalueError(levels, reference []float64) float64 {
	return relative(floats.Distance(levels, reference, 1), floats.Norm(reference, 1))
}

// relative divides a distance by a norm. Against a reference of zero, such as an empty window,
// the distance stays absolute.
func relative(distance, norm float64) float64 {
	if norm == 0 {
		return distance
	}
	return distance / norm
}

// projectorDistance returns the Frobenius norm of AᵀFA - BᵀGB, for orbitals A with occupations F
// and orthonormal orbitals B with occupations G.
//
// Expanding the square into traces would cancel to half the digits. With A = SB + R and R
// orthogonal to B, it is instead a sum of three terms that are each small:
//
//	|SᵀFS - G|² + 2 |SᵀFR|² + |RᵀFR|²
func projectorDistance(p, reference hamiltonian.DensityMatrix) float64 {
	a, f, b, g := p.Orbitals, p.Occupations, reference.Orbitals, reference.Occupations
	if len(f) == 0 || len(g) == 0 {
		return math.Hypot(floats.Norm(f, 2), floats.Norm(g, 2))
	}
	overlap, rest := dense.Product(dense.Plain, dense.Transposed, a, b), a.Clone()
	dense.Gemm(dense.Plain, dense.Plain, -1, overlap, b, 1, rest)
	restGram := dense.Product(dense.Plain, dense.Transposed, rest, rest)

	weighted := overlap.Clone()
	for i, occupation := range f {
		floats.Scale(occupation, weighted.Row(i))
	}
	inside := dense.Product(dense.Transposed, dense.Plain, overlap, weighted)
	across := dense.Product(dense.Plain, dense.Transposed, weighted, weighted)

	var square float64
	for i, occupation := range g {
		row := inside.Row(i)
		row[i] -= occupation
		square += floats.Dot(row, row)
	}
	for i := range f {
		for j, gram := range restGram.Row(i) {
			square += gram * (2*across.At(i, j) + f[i]*f[j]*gram)
		}
	}
	return math.Sqrt(max(square, 0))
}
