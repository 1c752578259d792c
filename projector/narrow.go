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
	for _, term := range h.Sparse {
		floor -= term.Depth()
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

// wellWave returns k of the ground state exp(-k²x²/2) in the most sharply curved well.
func wellWave(h *hamiltonian.Operator) float64 {
	image := slices.Clone(h.Local)
	h.Grid.Convolve(image, h.Symbol)
	return groundWave(h, max(-slices.Min(image), 0))
}

// groundWave returns k in a well at whose bottom -TV has the given value: k⁴ = V″/2c.
func groundWave(h *hamiltonian.Operator, sharpness float64) float64 {
	curvature := sharpness / (h.Kinetic * float64(len(h.Grid.Shape)))
	return math.Pow(curvature/(2*h.Kinetic), 0.25)
}

// tailEnergy returns what a well's state of wave number k has beyond the wave whose square is given.
func tailEnergy(h *hamiltonian.Operator, k, lastWave2 float64) float64 {
	if k == 0 {
		return 0
	}
	return 2 * h.Kinetic * k * k * math.Exp(-lastWave2/(k*k))
}

// resolves reports whether a grid of the given shape keeps every level of h near its place, on the
// scale of the count lowest ones. The power is that of h.Local.
func resolves(h *hamiltonian.Operator, power []float64, shape []int, count int) bool {
	dropped, allowed := droppedWaves(h.Grid, shape), misplacementShare*fermiEnergy(h, count)
	if len(h.LowRank) == 0 && misplacementBound(h, power, dropped) <= allowed {
		return true
	}
	return misplacement(h, dropped) <= allowed
}

// droppedWaves marks the planewaves of g that a grid of the given shape lacks.
func droppedWaves(g *grid.Grid, shape []int) []bool {
	return grid.ForComponents(g, grid.Tabulate(g.Shape, false, func(outside bool, axis, i int) bool {
		frequency := grid.Frequency(i, g.Shape[axis])
		return outside || shape[axis] < g.Shape[axis] && 2*max(frequency, -frequency) >= shape[axis]
	}))
}

// misplacementBound is an upper bound on the misplacement by the local potential, which needs no
// transform: it lets all the waves peak at one point.
func misplacementBound(h *hamiltonian.Operator, power []float64, dropped []bool) float64 {
	potential, response, sharpness, lastWave2 := 0.0, 0.0, 0.0, math.Inf(1)
	for i, g2 := range h.Grid.G2 {
		amplitude := math.Sqrt(power[i] / float64(h.Grid.Size))
		sharpness += amplitude * h.Kinetic * g2
		if dropped[i] {
			potential += amplitude
			response += amplitude / (h.Kinetic * g2)
			lastWave2 = min(lastWave2, g2)
		}
	}
	return max(potential*response, tailEnergy(h, groundWave(h, sharpness), lastWave2))
}

// misplacement estimates how far a coarser grid can move the level of a state that lives at the worst
// point. A mean over the cell would overlook a needle.
//
// The dropped part D of the potential acts, to second order, as the potential -D·T⁻¹D. A smooth but
// deep well has a state narrower than itself, whose tail beyond the last wave G weighs exp(-G²/k²).
// An attractive projector loses the norm of its dropped waves.
func misplacement(h *hamiltonian.Operator, dropped []bool) float64 {
	g, lastWave2 := h.Grid, math.Inf(1)
	symbols, images := dense.Borrow(2, g.Size), dense.Borrow(2, g.Size)
	defer dense.Release(symbols)
	defer dense.Release(images)
	symbols.Clear()
	for i, g2 := range g.G2 {
		if dropped[i] {
			symbols.Set(0, i, 1)
			symbols.Set(1, i, 1/(h.Kinetic*g2))
			lastWave2 = min(lastWave2, g2)
		}
	}
	highPass, local := g.Plan.NewSymbol(symbols.Row(0)), dense.Wrap(1, g.Size, h.Local)
	g.Plan.Multiply(images.Slice(0, 1), local, highPass)
	g.Plan.Multiply(images.Slice(1, 2), local, g.Plan.NewSymbol(symbols.Row(1)))
	vec.Mul(images.Row(0), images.Row(0), images.Row(1))
	worst := max(slices.Max(images.Row(0)), tailEnergy(h, wellWave(h), lastWave2))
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
