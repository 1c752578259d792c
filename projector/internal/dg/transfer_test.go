package dg

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

func noise(rows, cols int, seed uint64) dense.Matrix {
	x := dense.New(rows, cols)
	grid.Noise(x, seed, 0)
	return x
}

func keepAll(_ int, singular []float64) int { return len(singular) }

// White noise has the highest waves, on which a stencil is at its worst.
func TestStencilsMatchFourierInterpolationAndHaveItsAdjoint(t *testing.T) {
	for _, c := range []struct{ shape, elements []int }{
		{[]int{701}, []int{53}}, {[]int{600}, []int{300}}, {[]int{240, 215}, []int{20, 23}},
		{[]int{9, 256}, []int{2, 16}}, {[]int{6, 230, 5}, []int{1, 21, 2}},
	} {
		for _, accuracy := range []float64{1e-3, 1e-5, 1e-8, 1e-11} {
			t.Run(fmt.Sprint(c.shape, accuracy), func(t *testing.T) {
				d := len(c.shape)
				g := grid.New(grid.Box([]float64{30, 20, 10}[:d]), c.shape)
				mesh := NewMesh(g, c.elements, []int{9, 6, 4}[:d], accuracy, comm.Single{})
				if mesh.oversampler == nil {
					t.Fatal("a long axis got no stencil")
				}
				checkTransfers(t, mesh)
			})
		}
	}
}

func checkTransfers(t *testing.T, mesh *Mesh) {
	u, gathered := noise(3, mesh.Grid.Size, 1), noise(3, mesh.Grid.Size, 2)
	onElement := func(e int) dense.Matrix { return noise(u.Rows, mesh.Nodes, uint64(e)) }
	products := dense.New(u.Rows, mesh.Count)
	mesh.Scatter(t.Context(), u, func(e int, got dense.Matrix) {
		corner, nodes := mesh.Box(e)
		for a := range nodes {
			nodes[a] = slices.Clone(nodes[a])
			for i := range nodes[a] {
				nodes[a][i] += corner[a]
			}
		}
		for i := range u.Rows {
			products.Set(i, e, vec.Dot(got.Row(i), onElement(e).Row(i)))
		}
		if e%7 != 0 && e != mesh.Count-1 {
			return
		}
		want := mesh.Grid.Evaluate(u, nodes)
		for i := range u.Rows {
			vec.Mul(got.Row(i), got.Row(i), mesh.perUnit)
			vec.Axpy(-1, want.Row(i), got.Row(i))
			if rms := vec.Norm(got.Row(i)) / math.Sqrt(float64(mesh.Nodes)); !(rms < stencilShare*mesh.accuracy) {
				t.Errorf("element %d is off by %g", e, rms)
			}
		}
	})
	mesh.gather(gathered, func(e int, values dense.Matrix) { values.CopyFrom(onElement(e)) })
	for i := range u.Rows {
		left, right := vec.Dot(gathered.Row(i), u.Row(i)), vec.Dot(products.Row(i), slices.Repeat([]float64{1}, mesh.Count))
		if !(math.Abs(left-right) < 1e-11*vec.Norm(gathered.Row(i))) {
			t.Errorf("gather gives %.15g and Scatter %.15g", left, right)
		}
	}
}

// Few nodes leave the samples far from resolved, so that inexact integrals would show.
func TestBasisFromFewerNodesHasTheIntegralsOfAllNodes(t *testing.T) {
	cell := grid.Box([]float64{3, 4})
	coarse, mesh := grid.New(cell, []int{9, 10}), NewMesh(grid.New(cell, []int{20, 20}), []int{2, 3}, []int{12, 13}, 0, comm.Single{})
	b, err := mesh.BasisFrom(t.Context(), coarse, []int{5, 4}, noise(6, coarse.Size, 1), keepAll)
	if err != nil {
		t.Fatal(err)
	}
	forms := make([]elementForm, b.Count)
	for e, functions := range b.functions {
		forms[e] = mesh.newElementForm(functions)
		gram := dense.Product(dense.Plain, dense.Transposed, functions, functions)
		vec.Axpy(-1, dense.Identity(gram.Rows).Data, gram.Data)
		if !(vec.Norm(gram.Data) < 1e-13) {
			t.Errorf("element %d is %g from orthonormal", e, vec.Norm(gram.Data))
		}
	}
	x, got, want := noise(1, b.Size(), 2), dense.New(1, b.Size()), dense.New(1, b.Size())
	b.laplacian.apply(got, x, 1)
	b.assembleLaplacian(forms, mesh)
	b.laplacian.apply(want, x, 1)
	vec.Axpy(-1, want.Data, got.Data)
	if !(vec.Norm(got.Data) < 1e-12*vec.Norm(want.Data)) {
		t.Errorf("the Laplacians differ by %g", vec.Norm(got.Data))
	}
}

func BenchmarkTransfers(b *testing.B) {
	const rows, functions = 24, 24
	for _, c := range []struct{ dimensions, points, elements, nodes int }{{1, 163840, 8192, 37}, {2, 240, 10, 37}, {2, 720, 30, 37}, {3, 90, 5, 28}} {
		each := func(n int) []int { return slices.Repeat([]int{n}, c.dimensions) }
		g := grid.New(grid.Box(slices.Repeat([]float64{float64(c.elements)}, c.dimensions)), each(c.points))
		mesh, u := NewMesh(g, each(c.elements), each(c.nodes), 1e-6, comm.Single{}), noise(functions, g.Size, 1)
		build := func() *Basis {
			basis, err := mesh.BasisFrom(b.Context(), g, nil, u, keepAll)
			if err != nil {
				b.Fatal(err)
			}
			return basis
		}
		basis := build()
		coordinates := basis.Project(b.Context(), u.Slice(0, rows))
		run := func(name string, body func()) {
			b.Run(fmt.Sprint(name, g.Shape), func(b *testing.B) {
				for b.Loop() {
					body()
				}
			})
		}
		run("Project", func() { basis.Project(b.Context(), u.Slice(0, rows)) })
		run("Expand", func() { basis.Expand(coordinates) })
		run("Basis", func() { basis.Release(); basis = build() })
	}
}
