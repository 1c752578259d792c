package projector

import "github.com/gcalb/gcalb/internal/dense"

// mode says what a solve is for.
type mode int

const (
	// finalAnswer asks for eigenvalues to the settings' accuracy, confirmed by the error estimate.
	finalAnswer mode = iota
	// scfStep asks for states to a given error. The next step starts from them, and corrects them.
	scfStep
)

// task is a Request with its mode made explicit.
type task struct {
	mode mode
	// states asks for that many lowest states; window, if set, for those in [a, b] instead.
	states int
	window []float64
	// stateError is the error that the states of an SCF step may keep, and zero for a final answer.
	stateError float64
	start      dense.Matrix
	rough      bool
	admitter   func(coverage float64) error
	progress   func(stage string, fraction float64)
}

func (r Request) task() task {
	t := task{mode: finalAnswer, states: r.States, window: r.Window, start: r.Start, rough: r.Rough, admitter: r.Admit, progress: r.Progress}
	if r.Tolerance > 0 {
		t.mode, t.stateError = scfStep, r.Tolerance
	}
	return t
}

// within returns the range of ascending values that lie in the window.
func (t task) within(values []float64) (from, to int) {
	for _, value := range values {
		if t.window != nil && value < t.window[0] {
			from++
		}
		if t.window == nil || value <= t.window[1] {
			to++
		}
	}
	return from, to
}

func (t task) report(stage string, fraction float64) {
	if t.progress != nil {
		t.progress(stage, fraction)
	}
}

func (t task) admit(coverage float64) error {
	if t.admitter == nil {
		return nil
	}
	return t.admitter(coverage)
}
