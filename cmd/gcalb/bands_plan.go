package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/bands"
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

const (
	defaultPathPoints = 41
	// defaultEmptyBands shows the conduction bands of an sp³ crystal's primitive cell.
	defaultEmptyBands = 4
	// maxBandPoints bounds the path and the mesh, far above what a figure resolves.
	maxBandPoints = 100_000
	// The widths, in hartree, run from the error of a level to beyond any band.
	minWidth, maxWidth = 1e-6, 100.0
	// bandHeadroom is the number of planewaves that the solver needs beyond the bands.
	bandHeadroom = 3
	// bandCopies counts the real functions that a thread holds for a band: the two rows of twice the
	// length of a complex state, in the eigensolver's six blocks.
	bandCopies = 4 * 6
)

// defaultMesh holds the points on an axis by dimension, for about a hundred to solve.
var defaultMesh = [...]int{1: 128, 2: 18, 3: 6}

// bandRequest holds the flags of the bands command.
type bandRequest struct {
	path          string
	points, count int
	mesh          []int
	width         float64
}

func (r *bandRequest) addFlags(command *cobra.Command) {
	set := command.Flags()
	set.StringVar(&r.path, "path", "", "visit these `POINTS`, such as 'G X Q=1/2,1/4' (default: the lattice's own)")
	set.IntVar(&r.points, "points", defaultPathPoints, "put `N` points on the path")
	set.IntVar(&r.count, "bands", 0, fmt.Sprintf("find `N` bands (default: the filled ones and %d more)", defaultEmptyBands))
	set.IntSliceVar(&r.mesh, "mesh", nil, "take the density of states from `N` or N1,N2,N3 k-points an axis; 0 skips it")
	set.Float64Var(&r.width, "width", 0, "broaden it by Gaussians of `SIGMA` hartree (default: to suit the mesh)")
}

// bandPlan is a request that suits its model, with the defaults filled in.
type bandPlan struct {
	lattice string
	path    []bands.Point
	count   int
	// mesh is empty if no density of states is wanted.
	mesh  bands.Mesh
	width float64
	// orbitalCopies is the memory of the bands, in units of the model's orbitals.
	orbitalCopies float64
}

// plan refuses, before any work, what cannot be done.
func (r bandRequest) plan(problem scf.Problem) (*bandPlan, error) {
	resolved, err := scf.Resolve(problem)
	if err != nil {
		return nil, err
	}
	model, most := resolved.Model, int(gridPoints(resolved))-bandHeadroom
	p := &bandPlan{count: r.count, width: r.width}
	if p.count == 0 {
		p.count = min(mostFilled(model)+max(model.EmptyStates, defaultEmptyBands), most)
	}
	switch {
	case model.Isolated:
		return nil, refused(errors.New("an isolated cell has no bands: run it with model.empty_states for its levels"))
	case resolved.Projector.Solver == projector.Local:
		return nil, refused(errors.New(`bands need projector.solver = "diagonalize"`))
	case resolved.Projector.Method == projector.LCALB:
		return nil, refused(errors.New("LC-ALB gives no bands: choose another --method"))
	case p.count < 1 || p.count > most:
		return nil, refused(fmt.Errorf("--bands must be from 1 to %d on this grid, not %d", most, p.count))
	case r.width != 0 && (r.width < minWidth || r.width > maxWidth || math.IsNaN(r.width)):
		return nil, refused(fmt.Errorf("--width must be from %g to %g hartree, not %g", minWidth, maxWidth, r.width))
	}
	p.orbitalCopies = float64(bandCopies*parallel.Threads()*p.count) / float64(max(model.States, 1))
	p.lattice, p.path, err = r.pathIn(model.Cell())
	if err != nil {
		return nil, refused(err)
	}
	p.mesh, err = r.meshIn(len(model.Grid))
	if err != nil {
		return nil, refused(err)
	}
	return p, nil
}

// mostFilled returns the bands that the fuller spin fills.
func mostFilled(model hamiltonian.Model) int {
	switch {
	case !model.Unrestricted:
		return model.States
	case model.Magnetization != nil:
		return (model.States + max(*model.Magnetization, -*model.Magnetization) + 1) / 2
	}
	return (model.States + 1) / 2
}

func (r bandRequest) pathIn(cell hamiltonian.Cell) (lattice string, path []bands.Point, err error) {
	lattice, corners := bands.DefaultPath(cell)
	if r.path != "" {
		corners, err = bands.ParsePath(r.path, corners)
	}
	switch {
	case err != nil:
		return "", nil, fmt.Errorf("--path: %w", err)
	case r.points < len(corners) || r.points > maxBandPoints:
		return "", nil, fmt.Errorf("--points must be from %d, the path's corners, to %d, not %d", len(corners), maxBandPoints, r.points)
	}
	return lattice, bands.Sample(cell, corners, r.points), nil
}

func (r bandRequest) meshIn(dimensions int) (bands.Mesh, error) {
	counts := r.mesh
	switch {
	case slices.Equal(counts, []int{0}):
		return bands.Mesh{}, nil
	case len(counts) == 0:
		counts = slices.Repeat([]int{defaultMesh[dimensions]}, dimensions)
	case len(counts) == 1:
		counts = slices.Repeat(counts, dimensions)
	}
	size := 1.0
	for _, count := range counts {
		size *= float64(count)
	}
	if len(counts) != dimensions || slices.Min(counts) < 1 || size > maxBandPoints {
		return bands.Mesh{}, fmt.Errorf("--mesh needs one positive count, or one for each axis of the %dD cell, and at most %d points in all", dimensions, maxBandPoints)
	}
	return bands.NewMesh(counts), nil
}
