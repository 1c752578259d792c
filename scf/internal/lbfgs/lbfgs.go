// Package lbfgs minimises a smooth function by the preconditioned limited-memory BFGS method
// (Nocedal, 1980).
//
// gonum's version takes no preconditioner, and its line searches compare values only, which stop
// telling steps apart at half the digits that an SCF needs.
package lbfgs

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/vec"
)

// Problem is a function to minimise.
type Problem struct {
	// Evaluate returns the value at x and writes the gradient.
	Evaluate func(gradient, x []float64) (float64, error)
	// Precondition writes K·src, where K is positive semidefinite and resembles the inverse Hessian.
	Precondition func(dst, src []float64)
	// RoundOff is the error of a value.
	RoundOff float64
	// MaxStep bounds the length of a step, and Depth is the number of past steps that are kept.
	MaxStep float64
	Depth   int
}

const (
	// A step must gain this fraction of what its slope promises, and leave at most this fraction of
	// the slope: Wolfe's conditions, with the usual constants for a quasi-Newton method.
	sufficientGain, flattening = 1e-4, 0.9
	maxTrials                  = 12
)

// Minimizer is a descent in progress. No step raises the value by more than its round-off.
type Minimizer struct {
	Problem
	// X is the present point, with its Value. Correction is K times its gradient.
	X, Correction []float64
	Value         float64

	gradient []float64
	secants  []secant
}

// secant is a step s, with the change y of the gradient, Ky and s·y.
type secant struct {
	s, y, ky  []float64
	curvature float64
}

// New starts a descent at x, which it keeps.
func New(p Problem, x []float64) (*Minimizer, error) {
	m := &Minimizer{Problem: p, X: x, gradient: make([]float64, len(x)), Correction: make([]float64, len(x))}
	var err error
	if m.Value, err = p.Evaluate(m.gradient, x); err != nil {
		return nil, err
	}
	p.Precondition(m.Correction, m.gradient)
	return m, nil
}

// Step moves downhill, and reports whether it could. If it did, it last evaluated the new point.
func (m *Minimizer) Step() (moved bool, err error) {
	for {
		moved, err = m.search(m.direction())
		if moved || err != nil || len(m.secants) == 0 {
			return moved, err
		}
		m.secants = nil
	}
}

// direction returns the quasi-Newton step, by the two-loop recursion.
func (m *Minimizer) direction() []float64 {
	q, step := slices.Clone(m.gradient), slices.Clone(m.Correction)
	weights := make([]float64, len(m.secants))
	for i, past := range slices.Backward(m.secants) {
		weights[i] = vec.Dot(past.s, q) / past.curvature
		vec.Axpy(-weights[i], past.y, q)
		vec.Axpy(-weights[i], past.ky, step)
	}
	if n := len(m.secants); n > 0 {
		last := m.secants[n-1]
		vec.Scale(last.curvature/vec.Dot(last.y, last.ky), step)
	}
	for i, past := range m.secants {
		vec.Axpy(weights[i]-vec.Dot(past.y, step)/past.curvature, past.s, step)
	}
	vec.Scale(-1, step)
	return step
}

// search looks along a direction for a point that meets Wolfe's conditions, and moves there. Where
// values differ by round-off alone, the slopes judge the gain (Hager and Zhang, 2005).
func (m *Minimizer) search(direction []float64) (moved bool, err error) {
	slope, longest := vec.Dot(m.gradient, direction), m.MaxStep/vec.Norm(direction)
	if !(slope < 0) {
		return false, nil
	}
	x, gradient := make([]float64, len(m.X)), make([]float64, len(m.X))
	low, lowSlope, high := 0.0, slope, math.Inf(1)
	for trial, length := 1, min(1, longest); trial <= maxTrials; trial++ {
		vec.Combine(x, 1, m.X, length, direction)
		value, err := m.Evaluate(gradient, x)
		if err != nil {
			return false, err
		}
		newSlope := vec.Dot(gradient, direction)
		gain := m.Value - value
		if math.Abs(gain) <= m.RoundOff {
			gain = -length * (slope + newSlope) / 2
		}
		switch {
		case !(gain >= -sufficientGain*length*slope):
			high = length
		case newSlope < flattening*slope && length < longest && trial < maxTrials/2:
			low, lowSlope = length, newSlope
		default:
			m.moveTo(x, value, gradient)
			return true, nil
		}
		if math.IsInf(high, 1) {
			length = min(4*length, longest)
			continue
		}
		fraction := 0.5
		if length == high && newSlope > 0 {
			fraction = min(max(lowSlope/(lowSlope-newSlope), 0.1), 0.5) // where the slope's secant vanishes
		}
		length = low + fraction*(high-low)
	}
	return false, nil
}

func (m *Minimizer) moveTo(x []float64, value float64, gradient []float64) {
	correction := make([]float64, len(x))
	m.Precondition(correction, gradient)
	step := secant{s: m.X, y: m.gradient, ky: m.Correction}
	vec.Combine(step.s, 1, x, -1, step.s)
	vec.Combine(step.y, 1, gradient, -1, step.y)
	vec.Combine(step.ky, 1, correction, -1, step.ky)
	step.curvature = vec.Dot(step.s, step.y)
	if step.curvature > 0 && vec.Dot(step.y, step.ky) > 0 {
		m.secants = append(m.secants, step)
		m.secants = slices.Delete(m.secants, 0, max(len(m.secants)-m.Depth, 0))
	}
	m.X, m.Value, m.gradient, m.Correction = x, value, gradient, correction
}
