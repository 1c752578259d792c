package xc

import "math"

// dual is a value with its derivatives by two variables.
type dual struct{ value, dx, dy float64 }

func (a dual) add(b dual) dual { return dual{a.value + b.value, a.dx + b.dx, a.dy + b.dy} }

func (a dual) sub(b dual) dual { return dual{a.value - b.value, a.dx - b.dx, a.dy - b.dy} }

func (a dual) mul(b dual) dual {
	return dual{a.value * b.value, a.dx*b.value + a.value*b.dx, a.dy*b.value + a.value*b.dy}
}

func (a dual) scale(c float64) dual { return dual{c * a.value, c * a.dx, c * a.dy} }

func (a dual) shift(c float64) dual { return dual{a.value + c, a.dx, a.dy} }

// chain returns f(a), given f and f′ there.
func (a dual) chain(value, slope float64) dual { return dual{value, slope * a.dx, slope * a.dy} }

func (a dual) inverse() dual {
	inverse := 1 / a.value
	return a.chain(inverse, -inverse*inverse)
}

func (a dual) sqrt() dual {
	root := math.Sqrt(a.value)
	return a.chain(root, 0.5/root)
}

func (a dual) log() dual { return a.chain(math.Log(a.value), 1/a.value) }

// polynomial returns Σ coefficients[n]·aⁿ.
func (a dual) polynomial(coefficients ...float64) dual {
	value, slope := 0.0, 0.0
	for n := len(coefficients) - 1; n >= 0; n-- {
		value, slope = value*a.value+coefficients[n], slope*a.value+value
	}
	return a.chain(value, slope)
}
