package scf_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
)

// The totals in this file are from a direct minimisation in NumPy.
const (
	// gas has a uniform state that is a saddle.
	gas = `cell = {lengths = [10.0], grid = [32]}
model = {kind = "hartree-fock", states = 5}
kernel.mu = 1.0`
	gasSaddle, gasMinimum = 8.751029, 8.739651936

	ring = `cell.lengths = [36.0]
model = {kind = "hartree-fock", occupation = 2}
kernel = {mu = 0.5, epsilon0 = 4.0}
nuclei = [{charge = 1.0, sigma = 0.7, positions = [0.0, 6.0, 12.0, 18.0, 24.0, 30.0]}]`
	ringMinimum = -2.429900313

	charged = `cell.lengths = [7.53, 7.53]
model = {kind = "hartree-fock", occupation = 2, states = 2, exchange_fraction = 0.25}
kernel = {mu = 1e-4, epsilon0 = 1.38}
nuclei = [{charge = 2.0, sigma = 1.73, positions = [[1.8825, 1.8825], [1.8825, 5.6475], [5.6475, 1.8825], [5.6475, 5.6475]]}]`
	chargedMinimum = 120448692.734687
)

func run(t *testing.T, deck string, overrides ...string) *scf.Result {
	t.Helper()
	parsed, err := inputs.Parse([]byte(deck), "deck", "", overrides...)
	if err != nil {
		t.Fatal(err)
	}
	result, err := scf.Solve(t.Context(), parsed.Problem, scf.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !result.Converged {
		t.Fatal(result.Advice)
	}
	return result
}

func eachMethod(t *testing.T, test func(t *testing.T, method string)) {
	for _, method := range []string{"planewave", "gcalb"} {
		t.Run(method, func(t *testing.T) { test(t, "projector.method="+method) })
	}
}

func warns(result *scf.Result, words string) bool {
	return slices.ContainsFunc(result.Warnings, func(warning string) bool { return strings.Contains(warning, words) })
}

func TestASaddleIsLeftReportedOrUnchecked(t *testing.T) {
	eachMethod(t, func(t *testing.T, method string) {
		for mode, want := range map[string]struct {
			stability scf.Stability
			total     float64
		}{"": {scf.Stable, gasMinimum}, "check": {scf.Unstable, gasSaddle}, "off": {scf.Unchecked, gasSaddle}} {
			// The noise of a rough start would find the way down.
			r := run(t, gas, method, "scf.stability="+mode, "scf.inner_tolerance=1e-9")
			if r.Stability != want.stability || math.Abs(r.Energy.Total-want.total) > 1e-6 || warns(r, "saddle") != (mode == "check") {
				t.Errorf("%q: %s at %.9f, with %q", mode, r.Stability, r.Energy.Total, r.Warnings)
			}
		}
	})
}

func TestTheEnergyFallsInEveryStep(t *testing.T) {
	eachMethod(t, func(t *testing.T, method string) {
		for _, override := range []string{"title=", "model.temperature=0.01", "model.exchange_fraction=0", "mixing.beta=1e-6"} {
			steps := run(t, ring, method, override).History()
			for i, step := range steps[1:] {
				if step.Total > steps[i].Total+1e-7 {
					t.Errorf("%s: step %d rises from %.9f to %.9f", override, step.Outer, steps[i].Total, step.Total)
				}
			}
		}
	})
}

func TestThePapersIterationNeverDescends(t *testing.T) {
	r := run(t, gas, "scf.outer=fixed-point")
	if r.Stability != scf.Unstable || slices.ContainsFunc(r.History(), func(s scf.Step) bool { return s.Descent }) {
		t.Errorf("%s after %+v", r.Stability, r.History())
	}
}

func TestTheLowestOfSeveralStartsIsKept(t *testing.T) {
	r := run(t, gas, "projector.method=planewave", "scf.stability=off", "scf.inner_tolerance=1e-9", "scf.starts=3")
	if len(r.Starts) != 3 || math.Abs(r.Starts[0].Total-gasSaddle) > 1e-6 || r.Starts[0].Kept || math.Abs(r.Energy.Total-gasMinimum) > 1e-6 {
		t.Errorf("%.9f is kept of %+v", r.Energy.Total, r.Starts)
	}
}

func TestTheRingReachesTheLowestOfItsMinima(t *testing.T) {
	eachMethod(t, func(t *testing.T, method string) {
		if r := run(t, ring, method); math.Abs(r.Energy.Total-ringMinimum) > 1e-6 {
			t.Errorf("%.9f", r.Energy.Total)
		}
	})
}

func TestAHugeZeroModeOnlyAddsItsConstant(t *testing.T) {
	eachMethod(t, func(t *testing.T, method string) {
		r := run(t, charged, method)
		if math.Abs(r.Energy.Total-chargedMinimum) > 1e-5 || !warns(r, "swamps") {
			t.Errorf("%.6f, with %q", r.Energy.Total, r.Warnings)
		}
		for _, override := range []string{"kernel.mu=1e-8", "kernel.zero_mode=drop", "kernel.neutralize=true"} {
			if other := run(t, charged, method, override); math.Abs(other.Energy.WithoutZeroMode-r.Energy.WithoutZeroMode) > 1e-6 {
				t.Errorf("%s: %.9f, want %.9f", override, other.Energy.WithoutZeroMode, r.Energy.WithoutZeroMode)
			}
		}
	})
}

// Fourteen electrons at r_s = 1; the total is that of cc4s/test-resources.
func TestJellium(t *testing.T) {
	r := run(t, `cell = {lengths = [3.885129937885507, 3.885129937885507, 3.885129937885507], grid = 12}
model = {kind = "hartree-fock", states = 7, occupation = 2}
kernel = {zero_mode = "madelung", neutralize = true}`, "projector.method=planewave")
	if math.Abs(r.Energy.Total-8.4914806035) > 1e-7 {
		t.Errorf("%.10f", r.Energy.Total)
	}
}
