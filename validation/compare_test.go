package validation

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// kernelDistance forms both kernels in full.
func kernelDistance(a dense.Matrix, f []float64, b dense.Matrix, g []float64, volumeElement float64) float64 {
	kernel := mat.NewSymDense(a.Cols, nil)
	for i, occupation := range f {
		kernel.SymRankOne(kernel, occupation, mat.NewVecDense(a.Cols, a.Row(i)))
	}
	for i, occupation := range g {
		kernel.SymRankOne(kernel, -occupation, mat.NewVecDense(b.Cols, b.Row(i)))
	}
	return volumeElement * mat.Norm(kernel, 2)
}

func TestProjectorDistance(t *testing.T) {
	const points = 40
	random := rand.New(rand.NewPCG(3, 4))
	waves := dense.New(5, points)
	for i := range waves.Rows {
		for x := range points {
			waves.Set(i, x, math.Sqrt(2.0/points)*math.Sin(2*math.Pi*float64((i+1)*x)/points))
		}
	}
	for _, f := range [][]float64{{1, 1, 1, 1, 1}, {1, 0.9, 0.5, 0.1, 1e-13}} {
		for _, noise := range []float64{0.3, 1e-6, 1e-11} {
			for _, rows := range []int{5, 4, 0} {
				noisy := waves.Clone().Slice(0, rows)
				for i := range noisy.Data {
					noisy.Data[i] += noise * random.NormFloat64()
				}
				want := kernelDistance(noisy, f[:rows], waves, f, 1)
				got := projectorDistance(hamiltonian.DensityMatrix{Orbitals: noisy, Occupations: f[:rows]},
					hamiltonian.DensityMatrix{Orbitals: waves, Occupations: f})
				checkClose(t, "distance", got, want, 1e-12*want+1e-14)
			}
		}
	}
}

func TestCompare(t *testing.T) {
	var order []projector.Method
	problem := example(t, "hf1d", "projector.basis_per_element=6")
	problem.Projector.Method = projector.LCALB
	c, err := Compare(t.Context(), problem, func(method projector.Method) scf.Options {
		order = append(order, method)
		return scf.Options{}
	})
	if err != nil {
		t.Fatal(err)
	}
	if want := []projector.Method{projector.GCALB, projector.Planewave}; !slices.Equal(order, want) || c.GCALB.DOFs != 48 || c.Planewave.DOFs != 160 {
		t.Errorf("ran %v with %d and %d DOFs", order, c.GCALB.DOFs, c.Planewave.DOFs)
	}
	f := c.Planewave.Occupations
	want := kernelDistance(c.GCALB.Orbitals(), f, c.Planewave.Orbitals(), f, 0.5) / floats.Norm(f, 2)
	checkClose(t, "projector difference", c.Difference.Projector, want, 1e-12)
	d := c.Difference
	for _, difference := range []float64{d.Exchange, d.Total, *d.Eigenvalues, d.Density, d.Projector} {
		if small := difference > 1e-9 && difference < 1e-2; !small {
			t.Errorf("six functions an element should leave small but clear differences: %+v", d)
		}
	}
}

func TestCompareAnEmptyWindow(t *testing.T) {
	c, err := Compare(t.Context(), example(t, "window1d", "model.window=[-50,-40]"), nil)
	if err != nil {
		t.Fatal(err)
	}
	if d := c.Difference; *d.Eigenvalues != 0 || d.Density != 0 || d.Projector != 0 {
		t.Errorf("differences %+v, want zeros", d)
	}
}

func TestDifferentStatesAreSaidPlainly(t *testing.T) {
	// The uniform gas is a saddle, and the density wave below it can slide. A rough start would find it.
	gas := hamiltonian.Model{Lengths: []float64{10}, Grid: []int{32}, Interacting: true, States: 5, ExchangeFraction: 1, Kernel: hamiltonian.Kernel{Mu: 1}}
	state := func(method projector.Method, mode scf.StabilityMode, seed uint64) *scf.Result {
		return solve(t, scf.Problem{Model: gas, Projector: projector.Settings{Method: method, Seed: &seed}, SCF: scf.Settings{Stability: mode, InnerTolerance: 1e-9}})
	}
	saddle, wave := state(projector.GCALB, scf.SkipStability, 1), state(projector.GCALB, scf.FollowInstability, 1)
	for _, c := range []struct {
		gcalb, planewave *scf.Result
		want             string
	}{
		{saddle, state(projector.Planewave, scf.SkipStability, 1), ""},
		{saddle, state(projector.Planewave, scf.FollowInstability, 1), "The planewave state is lower by 0.011 hartree"},
		{wave, state(projector.Planewave, scf.FollowInstability, 2), "Their totals agree"},
	} {
		got := (&Comparison{GCALB: c.gcalb, Planewave: c.planewave, Difference: difference(c.gcalb, c.planewave)}).differentStates()
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
