package grid

import (
	"math"
	"testing"

	"github.com/gcalb/gcalb/internal/dense"
)

func wave(x, y float64) float64 {
	return math.Sin(2*x+0.3)*math.Cos(math.Pi*y) + math.Cos(x-2*math.Pi*y)
}

func sampled(g *Grid) dense.Matrix {
	values := dense.New(1, g.Size)
	for i := range g.Size {
		x, y := float64(i/g.Shape[1])/float64(g.Shape[0]), float64(i%g.Shape[1])/float64(g.Shape[1])
		values.Set(0, i, wave(x*g.Lengths[0], y*g.Lengths[1]))
	}
	return values
}

var lengths = []float64{2 * math.Pi, 2}

func TestInterpolationIsExactOnTheGridsWaves(t *testing.T) {
	points := [][]float64{{-0.7, 0, 1.234, 2 * math.Pi, 9}, {0.5, 1.99999999, 0.37}}
	for _, shape := range [][]int{{8, 6}, {7, 11}} {
		g := New(Box(lengths), shape)
		for i, got := range g.Evaluate(sampled(g), points).Row(0) {
			if want := wave(points[0][i/3], points[1][i%3]); math.Abs(got-want) > 1e-13 {
				t.Errorf("%v: point %d is %g, want %g", shape, i, got, want)
			}
		}
	}
}

func TestResamplingKeepsTheCommonWaves(t *testing.T) {
	grids := []*Grid{New(Box(lengths), []int{7, 6}), New(Box(lengths), []int{12, 9})}
	for i, from := range grids {
		to := grids[1-i]
		got := dense.New(1, to.Size)
		from.Resample(got, to, sampled(from), 1)
		for j, want := range sampled(to).Row(0) {
			if math.Abs(got.At(0, j)-want) > 1e-13 {
				t.Fatalf("%v to %v: point %d is %g, want %g", from.Shape, to.Shape, j, got.At(0, j), want)
			}
		}
	}
}
