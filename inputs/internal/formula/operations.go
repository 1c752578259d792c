package formula

import (
	"math"
	"unicode"
)

// arguments holds the values of an operation's operands, of which there are three at most.
type arguments [3]float64

// operation is an operator or a function.
type operation struct {
	name  string
	arity int
	apply func(arguments) float64
}

// operations is all that a formula can do. A condition is 1 where it holds and 0 elsewhere.
var operations = []operation{
	unary("+", func(a float64) float64 { return a }),
	unary("-", func(a float64) float64 { return -a }),
	binary("+", func(a, b float64) float64 { return a + b }),
	binary("-", func(a, b float64) float64 { return a - b }),
	binary("*", func(a, b float64) float64 { return a * b }),
	binary("/", func(a, b float64) float64 { return a / b }),
	binary("^", math.Pow), binary("**", math.Pow),
	condition("<", func(a, b float64) bool { return a < b }),
	condition("<=", func(a, b float64) bool { return a <= b }),
	condition(">", func(a, b float64) bool { return a > b }),
	condition(">=", func(a, b float64) bool { return a >= b }),
	condition("&&", func(a, b float64) bool { return a != 0 && b != 0 }),
	condition("||", func(a, b float64) bool { return a != 0 || b != 0 }),
	{"?", 3, choose},
	unary("abs", math.Abs), unary("sqrt", math.Sqrt), unary("exp", math.Exp), unary("log", math.Log),
	unary("sin", math.Sin), unary("cos", math.Cos), unary("tan", math.Tan),
	unary("asin", math.Asin), unary("acos", math.Acos), unary("atan", math.Atan),
	unary("sinh", math.Sinh), unary("cosh", math.Cosh), unary("tanh", math.Tanh),
	unary("erf", math.Erf), unary("erfc", math.Erfc), unary("floor", math.Floor), unary("ceil", math.Ceil),
	binary("min", math.Min), binary("max", math.Max), binary("atan2", math.Atan2), binary("hypot", math.Hypot),
}

func unary(name string, f func(float64) float64) operation {
	return operation{name, 1, func(v arguments) float64 { return f(v[0]) }}
}

func binary(name string, f func(a, b float64) float64) operation {
	return operation{name, 2, func(v arguments) float64 { return f(v[0], v[1]) }}
}

// condition passes NaN on, so that a comparison cannot hide it.
func condition(name string, holds func(a, b float64) bool) operation {
	return binary(name, func(a, b float64) float64 {
		switch {
		case math.IsNaN(a) || math.IsNaN(b):
			return math.NaN()
		case holds(a, b):
			return 1
		}
		return 0
	})
}

// choose is a ? b : c.
func choose(v arguments) float64 {
	switch {
	case math.IsNaN(v[0]):
		return v[0]
	case v[0] != 0:
		return v[1]
	}
	return v[2]
}

func functionNames() []string {
	var names []string
	for _, o := range operations {
		if unicode.IsLetter(rune(o.name[0])) {
			names = append(names, o.name)
		}
	}
	return names
}
