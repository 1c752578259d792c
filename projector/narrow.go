package projector

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// misplacementShare is the part of the free Fermi energy by which a coarse grid may misplace a level at
// worst. A true shift is several times less than that estimate, and so within the span of the guards.
const misplacementShare = 0.3

// spectrumFloor returns a lower bound on the levels of h without full exchange: the kinetic energy is
// positive, and Gershgorin's circles bound the attractive part of each low-rank term.
func spectrumFloor(h *hamiltonian.Operator) float64 {
	floor := slices.Min(h.Local)
	for _, term := range h.LowRank {
		vectors := attractive(term)
		if vectors.Rows == 0 {
			continue
		}
		gram, depth := dense.New(vectors.Rows, vectors.Rows), 0.0
		dense.SymmetricProduct(gram, vectors, vectors)
		for i := range gram.Rows {
			sum := 0.0
			for _, entry := range gram.Row(i) {
				sum += math.Abs(entry)
			}
			depth = max(depth, sum)
		}
		floor -= depth
	}
	return floor
}

// attractive returns the rows p for which -Σ|p⟩⟨p| is the part of a term with negative weights.
func attractive(term *hamiltonian.LowRank) dense.Matrix {
	var rows []int
	for i, weight := range term.Weights {
		if weight < 0 {
			rows = append(rows, i)
		}
	}
	vectors := dense.New(len(rows), term.Vectors.Cols)
	for row, i := range rows {
		vec.Axpy(math.Sqrt(-term.Weights[i]), term.Vectors.Row(i), vectors.Row(row))
	}
	return vectors
}

// wellWave returns k of the ground state exp(-k²x²/2) in the most sharply curved well: k⁴ = V″/2c.
func wellWave(h *hamiltonian.Operator) float64 {
	image := slices.Clone(h.Local)
	h.Grid.Convolve(image, h.Symbol)
	curvature := max(-slices.Min(image), 0) / (h.Kinetic * float64(len(h.Grid.Shape)))
	return math.Pow(curvature/(2*h.Kinetic), 0.25)
}

// resolves reports whether a grid of the given shape keeps every level of h near its place, on the
// scale of the count lowest ones.
func resolves(h *hamiltonian.Operator, shape []int, count int) bool {
	return misplacement(h, shape) <= misplacementShare*fermiEnergy(h, count)
}

// misplacement estimates how far a coarser grid can move the level of a state that lives at the worst
// point. A mean over the cell would overlook a needle.
//
// The dropped part D of the potential acts, to second order, as the potential -D·T⁻¹D. A smooth but
// deep well has a state narrower than itself, whose tail beyond the last wave G weighs exp(-G²/k²).
// An attractive projector loses the norm of its dropped waves.
func misplacement(h *hamiltonian.Operator, shape []int) float64 {
	g := h.Grid
	dropped := grid.Tabulate(g.Shape, 0, func(outside float64, axis, i int) float64 {
		if frequency := grid.Frequency(i, g.Shape[axis]); shape[axis] < g.Shape[axis] && 2*max(frequency, -frequency) >= shape[axis] {
			return 1
		}
		return outside
	})
	highPass, lastWave2 := g.Plan.NewSymbol(dropped), math.Inf(1)
	for i, g2 := range g.G2 {
		if dropped[i] > 0 {
			dropped[i], lastWave2 = 1/(h.Kinetic*g2), min(lastWave2, g2)
		}
	}
	potential, response := slices.Clone(h.Local), slices.Clone(h.Local)
	g.Convolve(potential, highPass)
	g.Convolve(response, g.Plan.NewSymbol(dropped))
	vec.Mul(response, response, potential)
	worst := slices.Max(response)
	if k := wellWave(h); k > 0 {
		worst = max(worst, 2*h.Kinetic*k*k*math.Exp(-lastWave2/(k*k)))
	}
	for _, term := range h.LowRank {
		vectors := attractive(term)
		if vectors.Rows > 0 {
			g.Plan.Multiply(vectors, vectors, highPass)
		}
		for i := range vectors.Rows {
			worst = max(worst, vec.Dot(vectors.Row(i), vectors.Row(i)))
		}
	}
	return worst
}

// startingNoise fills x with unit vectors that reach the count lowest free states and the narrowest
// well's. Row i depends on the seed and on first+i.
func startingNoise(h *hamiltonian.Operator, x dense.Matrix, count int, seed uint64, first int) {
	h.Grid.SmoothNoise(x, max(h.Grid.FermiWave(count), wellWave(h)), seed, first)
	x.EachRow(func(i int) { vec.Scale(1/vec.Norm(x.Row(i)), x.Row(i)) })
}
