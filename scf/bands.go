package scf

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector"
	"gonum.org/v1/gonum/floats"
)

const (
	// spareBands lie above the wanted ones in the span on which exchange is exact. The last band
	// converges at the rate of its distance to the first one outside.
	spareBands = 3
	// maxBandSteps bounds the rebuildings of exchange at one k-point; about ten are usual.
	maxBandSteps = 60
)

// Bands returns the count lowest levels at each k-point, in units of the reciprocal lattice vectors,
// under the full operator of the result's state. They are indexed by spin, k-point and level.
// Progress, if set, is told the fraction done. Under MPI every rank must make the call.
func (r *Result) Bands(ctx context.Context, kpoints [][]float64, count int, progress func(fraction float64)) ([][][]float64, error) {
	m := r.Problem.Model
	switch {
	case r.state == nil || m.Isolated || len(m.Terms) > 0 || r.Problem.Projector.Method == projector.LCALB:
		return nil, refuse("projector.solver", `bands need a periodic cell, "diagonalize", no terms of the caller's, and a method other than LC-ALB`)
	case count < 1 || float64(count+spareBands) > product(m.Grid):
		return nil, refuse("model.empty_states", "%d bands do not fit on the grid", count)
	case slices.ContainsFunc(kpoints, func(k []float64) bool { return len(k) != len(m.Grid) || !finite(k) }):
		return nil, refuse("cell.kpoints", "each point of a path needs %d finite coordinates", len(m.Grid))
	}
	system, err := hamiltonian.NewSystem(m)
	if err != nil {
		return nil, err
	}
	spins := []int{0}
	if m.Unrestricted {
		spins = []int{1, -1}
	}
	world, state := comm.From(ctx), r.state(system)
	levels, errs := dense.New(len(spins)*len(kpoints), count), make([]error, len(spins)*len(kpoints))
	from, to := comm.Share(world, levels.Rows)
	reports := calculation{options: Options{OnProgress: func(_ string, fraction float64) {
		if progress != nil {
			progress(fraction)
		}
	}}}
	var done atomic.Int64
	parallel.For(to-from, func(i int) {
		i += from
		var k [3]float64
		for axis, x := range kpoints[i%len(kpoints)] {
			k[axis] = math.Remainder(x, 1) + 0
		}
		spin := spins[i/len(kpoints)]
		errs[i] = levelsAt(comm.With(ctx, comm.Single{}), system.OperatorAtK(state, spin, k), r.Problem.Projector, levels.Row(i))
		r.addZeroMode(system, spin, levels.Row(i))
		reports.report("bands", float64(done.Add(1))/float64(to-from))
	})
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	world.Sum(levels.Data)
	bands := make([][][]float64, len(spins))
	for i := range levels.Rows {
		bands[i/len(kpoints)] = append(bands[i/len(kpoints)], levels.Row(i))
	}
	return bands, nil
}

// addZeroMode shifts levels as the kernel's zero mode does those of the mesh: by -s f, and by a
// charged cell's potential.
func (r *Result) addZeroMode(system *hamiltonian.System, spin int, levels []float64) {
	floats.AddConst(system.ZeroModePotential(), levels)
	channels := system.Channels()
	at := slices.IndexFunc(channels, func(c hamiltonian.OrbitalChannel) bool { return c.Spin == spin })
	for i := 0; at >= 0 && i < len(levels); i++ {
		f, shift, temperature := 0.0, system.ZeroModeShift(), system.Model.Temperature
		if i < channels[at].States {
			f = 1
		}
		for step := 0; temperature > 0 && step < 1000; step++ {
			f = (f + 1/(1+math.Exp((levels[i]-shift*f-r.fermiLevels[channels[at].Pool])/temperature))) / 2
		}
		levels[i] -= shift * f
	}
	slices.Sort(levels)
}

// levelsAt writes the lowest levels of h. Exchange is compressed onto the states, again and again
// until their levels settle.
func levelsAt(ctx context.Context, h *hamiltonian.Operator, settings projector.Settings, levels []float64) error {
	components, full := h.Grid.Components(), h.Exchange
	settings.Solver, settings.Poles, settings.Gap = projector.Diagonalize, 0, 0
	solver, request := projector.New(settings), projector.Request{States: components * len(levels)}
	if full != nil {
		request.States, request.Tolerance = request.States+components*spareBands, stateShare*firstResidual
	}
	h.Exchange = nil
	for step, fixed := 0, h; step < maxBandSteps; step++ {
		s, err := solver.Solve(ctx, fixed, request)
		if err != nil {
			return err
		}
		found := slices.Clone(s.Values[:components*len(levels)])
		if components == 2 {
			found = pairMeans(found)
		}
		change := floats.Distance(found, levels, 1) / floats.Norm(found, 1)
		copy(levels, found)
		if s.Unfinished != "" && full == nil {
			break
		}
		if full == nil || step > 1 && change <= settings.Accuracy {
			return nil
		}
		request.Tolerance = stateShare * min(firstResidual, math.Sqrt(max(change, settings.Accuracy)))
		p := s.Matrix(slices.Repeat([]float64{1}, request.States))
		if components == 2 {
			if p, err = paired(p.(hamiltonian.DensityMatrix)); err != nil {
				return err
			}
		}
		next := *h
		next.LowRank = append(slices.Clone(h.LowRank), restricted(full, p.(hamiltonian.DensityMatrix).Orbitals))
		fixed = &next
	}
	return fmt.Errorf("the levels at k = %v did not converge; ask for a looser projector.accuracy", h.Grid.K[:h.Grid.Dimensions()])
}

// restricted returns V P + P V - P V P for the projector onto the orbitals. Unlike adaptive compression
// it needs no sign of V, which has none between the points of the mesh. With U = VΨ - ½(VΨ·Ψ)Ψ it is
// half the square of Ψ + U less half that of Ψ - U.
func restricted(full *hamiltonian.Exchange, orbitals dense.Matrix) *hamiltonian.LowRank {
	n := orbitals.Rows
	u, term := dense.New(n, orbitals.Cols), &hamiltonian.LowRank{Vectors: dense.New(2*n, orbitals.Cols), Weights: slices.Repeat([]float64{0.5, -0.5}, n)}
	full.AddTo(u, orbitals)
	dense.Gemm(dense.Plain, dense.Plain, -0.5, dense.Product(dense.Plain, dense.Transposed, u, orbitals), orbitals, 1, u)
	for i := range term.Vectors.Rows {
		vec.Combine(term.Vectors.Row(i), 1, orbitals.Row(i/2), 2*term.Weights[i], u.Row(i/2))
	}
	return term
}
