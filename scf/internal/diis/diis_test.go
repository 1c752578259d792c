package diis

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/internal/parallel"
)

// slopes are those of a linear map x → 1 + sx, on which the plain iteration crawls or diverges.
var slopes = []float64{0.99, -1.5, 0.3}

// iterate returns the input after some steps, with the carried part, whose output is 7 times the other's.
func iterate(h *History, steps int) (x, carried []float64) {
	const length = 40001 // several tasks, and a ragged end
	x, carried = make([]float64, length), make([]float64, length)
	for range steps {
		output := make([]float64, length)
		for i := range output {
			output[i] = 1 + slopes[i%len(slopes)]*x[i]
		}
		h.Next([]Part{{Input: carried, Output: floats.ScaleTo(make([]float64, length), 7, output), Carried: true}, {Input: x, Output: output}})
	}
	return x, carried
}

func TestTheLimitHasDoublePrecision(t *testing.T) {
	x, carried := iterate(&History{Depth: 4}, 14)
	for i := range x {
		want := 1 / (1 - slopes[i%len(slopes)])
		if math.Abs(x[i]/want-1) > 1e-11 || math.Abs(carried[i]/(7*want)-1) > 1e-11 {
			t.Fatalf("entry %d is %v, carrying %v; want %v and 7 times that", i, x[i], carried[i], want)
		}
	}
}

func TestThreeSlopesTakeThreeSecants(t *testing.T) {
	x, _ := iterate(&History{Depth: 4}, len(slopes)+1)
	if want := 1 / (1 - slopes[0]); math.Abs(x[0]/want-1) > 1e-3 {
		t.Errorf("got %v, want %v", x[0], want)
	}
}

func TestWithoutDepthTheOutputIsTheNextInput(t *testing.T) {
	h := &History{Depth: 1}
	if x, _ := iterate(h, 2); x[1] != 1+slopes[1] || !h.Empty() {
		t.Errorf("got %v", x[1])
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	defer parallel.SetThreads(parallel.SetThreads(1))
	alone, _ := iterate(&History{Depth: 3}, 6)
	parallel.SetThreads(3)
	if shared, _ := iterate(&History{Depth: 3}, 6); !slices.Equal(alone, shared) {
		t.Error("the inputs differ")
	}
}

func TestTheResidualLeavesOutCarriedParts(t *testing.T) {
	parts := []Part{{Input: []float64{1, 1}, Output: []float64{4, 5}}, {Input: []float64{0}, Output: []float64{9}, Carried: true}}
	if got := Residual(parts); got != 5 {
		t.Errorf("got %v, want 5", got)
	}
}
