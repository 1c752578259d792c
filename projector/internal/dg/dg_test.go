package dg

import (
	"math"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

func TestLobattoIntegratesAndDifferentiatesPolynomials(t *testing.T) {
	for _, n := range []int{2, 3, 8, 41} {
		nodes, weights, derivative := lobatto(n, 1)
		integral, weighted := 0.0, make([]float64, n)
		for i, x := range nodes {
			integral += weights[i] * math.Pow(x, float64(2*n-3))
			weighted[i] = math.Sqrt(weights[i]) * math.Pow(x, float64(n-1))
		}
		if math.Abs(integral*float64(2*n-2)-1) > 1e-13 {
			t.Errorf("%d nodes: ∫x^%d = %g", n, 2*n-3, integral)
		}
		for i, x := range nodes {
			got, want := vec.Dot(derivative.Row(i), weighted)/math.Sqrt(weights[i]), float64(n-1)*math.Pow(x, float64(n-2))
			if math.Abs(got-want) > 1e-10 {
				t.Errorf("%d nodes: slope %g at %g, want %g", n, got, x, want)
			}
		}
	}
}

// polynomialBasis returns the polynomials of the given degree in each coordinate.
func polynomialBasis(t *testing.T, g *grid.Grid, elements []int, degree int) *Basis {
	t.Helper()
	d := len(elements)
	mesh := NewMesh(g, elements, slices.Repeat([]int{degree + 16}, d), 0, comm.Single{})
	powers := grid.Tabulate(slices.Repeat([]int{degree + 1}, d), nil, func(p []int, _, i int) []int { return append(slices.Clone(p), i) })
	b, err := mesh.NewBasis(t.Context(), func(visit Visit) {
		mesh.EachOwned(func(e int) {
			_, nodes := mesh.Box(e)
			values := dense.New(len(powers), mesh.Nodes)
			for i, power := range powers {
				copy(values.Row(i), grid.Tabulate(mesh.Points, 1, func(value float64, a, j int) float64 {
					return value * math.Cos(float64(power[a])*math.Acos(2*nodes[a][j]/mesh.axes[a].width-1))
				}))
			}
			mesh.Weigh(values)
			visit(e, values)
		})
	}, func(_ int, singular []float64) int { return len(singular) })
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// One and two elements on an axis, and orders on both sides of the dense solver's limit.
func TestFreeParticlesInPolynomials(t *testing.T) {
	for _, c := range []struct {
		elements []int
		degree   int
	}{{[]int{1}, 24}, {[]int{2}, 18}, {[]int{45}, 6}, {[]int{2, 5}, 9}, {[]int{7, 6}, 5}} {
		d := len(c.elements)
		g := grid.New(grid.Box([]float64{2 * math.Pi, 7}[:d]), []int{15, 16}[:d])
		a, err := polynomialBasis(t, g, c.elements, c.degree).Discretize(t.Context(), hamiltonian.NewOperator(g, 0.7, slices.Repeat([]float64{-2}, g.Size)), nil)
		if err != nil {
			t.Fatal(err)
		}
		stop := eigen.Settings{Wanted: 5, MaxSteps: 100, Tolerance: func([]float64) float64 { return 1e-7 }}
		_, result, err := a.Lowest(t.Context(), dense.Matrix{}, 9, eigen.Interval{Lowest: 0, Cutoff: 3}, stop)
		if err != nil || !result.Converged {
			t.Fatal(result, err)
		}
		for i, g2 := range slices.Sorted(slices.Values(g.G2))[:5] {
			if want := 0.7*g2 - 2; math.Abs(result.Values[i]-want) > 1e-8 {
				t.Errorf("%v: level %d is %.12f, want %.12f", c.elements, i, result.Values[i], want)
			}
		}
	}
}

func TestInverseUndoesTheShiftedMatrix(t *testing.T) {
	g := grid.New(grid.Box([]float64{3, 4, 5}), []int{6, 7, 8})
	potential := dense.New(1, g.Size)
	grid.Noise(potential, 1, 0)
	b := polynomialBasis(t, g, []int{2, 5, 4}, 1)
	a, err := b.Discretize(t.Context(), hamiltonian.NewOperator(g, 0.5, potential.Row(0)), nil)
	if err != nil {
		t.Fatal(err)
	}
	if a.invert(1) != nil {
		t.Error("a shift inside the spectrum was taken for positive definite")
	}
	want, x, got := dense.New(19, b.Size()), dense.New(19, b.Size()), dense.New(19, b.Size())
	grid.Noise(want, 2, 0)
	a.invert(-3).apply(x, want)
	a.apply(t.Context(), got, x)
	for i := range got.Rows {
		vec.Axpy(3, x.Row(i), got.Row(i))
		if vec.Axpy(-1, want.Row(i), got.Row(i)); vec.Norm(got.Row(i)) > 1e-10 {
			t.Errorf("row %d has the residual %g", i, vec.Norm(got.Row(i)))
		}
	}
}

func TestExpandIsTheAdjointOfProjectAndDiagonalKeepsTheTrace(t *testing.T) {
	checkAdjoint(t, polynomialBasis(t, grid.New(grid.Box([]float64{3, 4}), []int{11, 12}), []int{3, 9}, 2))
	checkAdjoint(t, polynomialBasis(t, grid.New(grid.Box([]float64{30}), []int{701}), []int{60}, 2))
}

func checkAdjoint(t *testing.T, b *Basis) {
	t.Helper()
	g := b.Grid
	u, c := dense.New(1, g.Size), dense.New(1, b.Size())
	grid.Noise(u, 1, 0)
	grid.Noise(c, 2, 0)
	if left, right := vec.Dot(b.Expand(c).Row(0), u.Row(0)), vec.Dot(c.Row(0), b.Project(t.Context(), u).Row(0)); math.Abs(left-right) > 1e-12 {
		t.Errorf("Bc·u = %g, c·Bᵀu = %g", left, right)
	}
	trace := vec.Dot(b.Diagonal(c, []float64{0.5}), slices.Repeat([]float64{1}, g.Size))
	if want := 0.5 * vec.Dot(c.Row(0), c.Row(0)); math.Abs(trace/want-1) > 1e-13 {
		t.Errorf("the diagonal sums to %g, want %g", trace, want)
	}
}
