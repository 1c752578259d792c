package projector

import (
	"context"
	"sync/atomic"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/krylov"
	"github.com/gcalb/gcalb/projector/internal/zolotarev"
	"gonum.org/v1/gonum/stat"
)

// maxKrylovSteps bounds one shifted solve. Tens are usual, and hundreds for a narrow gap in a dense spectrum.
const maxKrylovSteps = 3000

// batchedSystems is the number of solves that advance together where that pays: a multiple of the vector lanes.
const batchedSystems = 8

// filterJob applies f(H) = constant + Σ Re wⱼ (H - σⱼ)⁻¹ through its shifted solves.
type filterJob struct {
	h      *hamiltonian.Operator
	filter zolotarev.Filter
	// A solve stops at the relative residual, or at the absolute one.
	relativeResidual, absoluteResidual float64
	steps, failures                    float64
}

// applyTo replaces each row r of block with f(H)r.
func (j *filterJob) applyTo(ctx context.Context, block dense.Matrix, t task) error {
	input := dense.Borrow(block.Rows, block.Cols)
	defer dense.Release(input)
	input.CopyFrom(block)
	block.EachRow(func(i int) { vec.Scale(j.filter.Constant, block.Row(i)) })
	return j.addSolves(ctx, block, t, func(row, _ int, b dense.Matrix) {
		copy(b.Row(0), input.Row(row))
		clear(b.Row(1))
	})
}

// addSolves adds Σ Re wⱼ (H - σⱼ)⁻¹ b to each row of block, with the b that load writes for that row
// and pole. The solves are independent: ranks share the rows, and threads share groups of them.
func (j *filterJob) addSolves(ctx context.Context, block dense.Matrix, t task, load func(row, pole int, b dense.Matrix)) error {
	h, poles, world := j.h, j.filter.Poles, comm.From(ctx)
	operator := krylov.Operator{Plan: h.Grid.Plan, Kinetic: h.Symbol, Local: h.Local}
	settings := krylov.Settings{Relative: j.relativeResidual, Absolute: j.absoluteResidual, MaxSteps: maxKrylovSteps, Batch: 1}
	if !h.IsLocal() {
		operator.AddNonlocal = h.AddNonlocal
	}
	// One system at a time stays in cache. Several fill the vector lanes of a 1D transform, and
	// share the reading of nonlocal terms.
	if len(h.Grid.Shape) == 1 || len(h.LowRank)+len(h.Sparse) > 0 {
		settings.Batch = batchedSystems
	}
	group := max(settings.Batch/len(poles), 1)
	groups := (block.Rows + group - 1) / group
	mean := stat.Mean(h.Local, nil)
	var steps, failures, done atomic.Int64
	first, last := comm.Share(world, groups)
	parallel.For(groups, func(i int) {
		rows := block.Slice(i*group, min((i+1)*group, block.Rows))
		if i < first || i >= last {
			rows.Clear()
			return
		}
		var systems []krylov.System
		for p, pole := range poles {
			for row := range rows.Rows {
				systems = append(systems, krylov.System{
					Pole: pole, Weight: j.filter.Weights[p], Shift: pole - complex(mean, 0), Output: rows.Row(row),
					Load: func(b dense.Matrix) { load(i*group+row, p, b) },
				})
			}
		}
		taken, failed := krylov.Solve(ctx, operator, systems, settings)
		steps.Add(int64(taken))
		failures.Add(int64(failed))
		t.report("filter", float64(done.Add(1))/float64(last-first))
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	counts := []float64{float64(steps.Load()), float64(failures.Load())}
	world.Sum(block.Data)
	world.Sum(counts)
	j.steps, j.failures = j.steps+counts[0], j.failures+counts[1]
	return nil
}
