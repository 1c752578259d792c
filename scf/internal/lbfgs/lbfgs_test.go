package lbfgs

import (
	"math"
	"testing"
)

// The offset hides all but half the digits of the minimum from a search that compares values.
func TestRosenbrocksValleyBelowTheRoundOffOfItsValues(t *testing.T) {
	const offset = 1e3
	m, err := New(Problem{
		Evaluate: func(g, x []float64) (float64, error) {
			a, b := 1-x[0], x[1]-x[0]*x[0]
			g[0], g[1] = -2*a-400*x[0]*b, 200*b
			return offset + a*a + 100*b*b, nil
		},
		Precondition: func(dst, src []float64) { dst[0], dst[1] = src[0]/800, src[1]/200 },
		RoundOff:     1e-12, MaxStep: 0.5, Depth: 5,
	}, []float64{-1.2, 1})
	if err != nil {
		t.Fatal(err)
	}
	for range 100 {
		before := m.Value
		if moved, _ := m.Step(); !moved {
			break
		}
		if m.Value > before+m.RoundOff {
			t.Fatalf("the value rose from %.15f to %.15f", before, m.Value)
		}
	}
	if miss := math.Hypot(m.X[0]-1, m.X[1]-1); miss > 1e-12 {
		t.Errorf("%v is %.1e from the minimum", m.X, miss)
	}
}
