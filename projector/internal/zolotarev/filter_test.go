package zolotarev

import (
	"math"
	"testing"
)

// sampledError measures the filter against the indicator function, densely near the edges.
func sampledError(w Window, f Filter) float64 {
	worst := 0.0
	for i := range 4001 {
		angle := math.Pi * float64(i) / 4000
		inside := w.Low + (w.High-w.Low)*(1-math.Cos(angle))/2
		outside := (w.Above - w.High) * math.Expm1(float64(i)/200)
		worst = max(worst, math.Abs(f.At(inside)-1), math.Abs(f.At(w.Above+outside)))
		if !math.IsInf(w.Below, -1) {
			worst = max(worst, math.Abs(f.At(w.Below-outside)))
		}
	}
	return worst
}

func TestReferenceWindow(t *testing.T) {
	w := Window{math.Inf(-1), -1, 1, 1.1}
	m := newMobius(w)
	for name, pair := range map[string][2]float64{
		"zero": {m.zero + 1, 1.0493901532}, "pole": {1 - m.offset/m.slope, -3.0493901532}, "ℓ": {m.ell, 0.0121969362},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-10 {
			t.Errorf("%s = %.10f, want %.10f", name, pair[0], pair[1])
		}
	}
	for poles, want := range map[int]float64{4: 2.19e-3, 8: 2.41e-6, 12: 2.64e-9, 16: 2.9e-12} {
		if got := sampledError(w, New(w, poles)); math.Abs(got/want-1) > 0.01 {
			t.Errorf("r = %d: error %.3g, want %.3g", poles, got, want)
		}
	}
}

func TestWithinMeetsItsLimit(t *testing.T) {
	for _, w := range []Window{{4, 5, 25, 26}, {-3, 0, 1e-3, 2}, {math.Inf(-1), 0, 100, 100.00001}, {math.Inf(-1), 0, 0.01, 5}} {
		for _, limit := range []float64{1e-2, 1e-5, 1e-8} {
			f := Within(w, limit)
			if got := sampledError(w, f); got > 1.05*limit || got < 0.9*f.Error {
				t.Errorf("%v: error %.3g with limit %g and claim %.3g", w, got, limit, f.Error)
			}
		}
	}
}
