package projector

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	// recycledLeak is the filter's error, and the solves' relative residual, on recycled samples.
	// A step's error is this fraction of the change of the states, and vanishes with it.
	recycledLeak = 0.03
	// guardWeight ranks the spare functions of an element behind those of the wanted states.
	guardWeight = 0.01
)

// recycle builds the basis of an SCF step from the step before.
//
// Solving the new Hamiltonian in the old basis gives the window and states Ψ with levels Λ. The
// random vectors are replaced by their projection zΨ, which has the same image under the projector
// but little else to filter out, and each solve starts from z(Λ - σ)⁻¹Ψ:
//
//	f(H) zΨ = z f(Λ) Ψ - Σ Re w (H - σ)⁻¹ z (Λ - σ)⁻¹ (HΨ - ΛΨ).
func (g *gcalb) recycle(ctx context.Context, h *hamiltonian.Operator, request Request) (*candidate, error) {
	old, err := g.solveIn(ctx, h, request, &candidate{basis: g.last.basis, levels: g.last.interval()}, g.last.vectors)
	if err != nil {
		return nil, err
	}
	g.last = old
	n, values := old.Wanted, old.Values
	g.window = window{lowest: values[0], low: values[0], high: values[n-1], clear: values[min(n+2, len(values)-1)], states: n}
	job := g.newFilterJob(h, tune("RLEAK", recycledLeak))
	z, mixed := g.mixture(ctx, old)
	if job.relative = tune("RSOLVE", recycledLeak); g.settings.Tolerance > 0 {
		job.relative, job.absolute = 0, g.settings.Tolerance*vec.Norm(z.Row(0))
	}
	g.report.Settings.Tolerance = g.settings.Tolerance

	poles := job.filter.Poles
	filtered, resolved := dense.New(z.Rows, z.Cols), dense.New(2*len(poles)*z.Rows, z.Cols)
	for state, value := range values[:z.Cols] {
		passed := job.filter.At(value)
		for row := range z.Rows {
			filtered.Set(row, state, passed*z.At(row, state))
			for p, pole := range poles {
				entry, at := complex(z.At(row, state), 0)/(pole-complex(value, 0)), 2*(row*len(poles)+p)
				resolved.Set(at, state, real(entry))
				resolved.Set(at+1, state, imag(entry))
			}
		}
	}
	var residuals dense.Matrix
	if resolved.Rows > z.Cols {
		_, residuals = old.residuals(dense.Identity(z.Cols))
	} else {
		_, residuals = old.residuals(resolved)
		resolved = dense.Matrix{}
	}
	samples := old.combine(filtered)
	err = job.addSolves(ctx, samples, request, func(row, p int, b vec.Complex) {
		at := 2 * (row*len(poles) + p)
		if resolved.Rows == 0 {
			copy(b.Re, residuals.Row(at))
			copy(b.Im, residuals.Row(at+1))
			return
		}
		both := dense.Product(dense.Plain, dense.Plain, resolved.Slice(at, at+2), residuals)
		copy(b.Re, both.Row(0))
		copy(b.Im, both.Row(1))
	})
	if err != nil {
		return nil, err
	}
	for row := mixed; row < samples.Rows; row++ {
		vec.Scale(guardWeight, samples.Row(row))
	}
	return g.cut(ctx, h, request, g.mesh, samples, job)
}

// mixture returns z. Its first mixed rows are the overlaps of the run's fixed random vectors with
// the wanted states, made orthogonal, and so do not depend on how degenerate states are chosen.
// Where an element has room for more functions than there are states, guard states follow.
func (g *gcalb) mixture(ctx context.Context, old *Spectrum) (z dense.Matrix, mixed int) {
	n := old.Wanted
	mixed = min(g.capacity+*g.settings.Oversampling, n)
	spare := max(min(g.capacity, len(old.Values))-n, 0)
	if g.random.Rows != mixed {
		g.random = dense.New(mixed, old.h.Grid.Size)
		old.h.Grid.SmoothNoise(g.random, g.sampleWave(old.h), *g.settings.Seed, 0)
	}
	overlaps := dense.Product(dense.Plain, dense.Transposed, old.basis.Project(ctx, g.random), old.vectors.Slice(0, n))
	_, left := dense.RowSVD(overlaps)
	z = dense.New(mixed+spare, n+spare)
	// Rows of length √n give each state unit mean square, as random vectors would.
	dense.Gemm(dense.Plain, dense.Plain, math.Sqrt(float64(n)), left, overlaps, 0, z.View(0, mixed, 0, n))
	for i := range spare {
		z.Set(mixed+i, n+i, 1)
	}
	return z, mixed
}
