package formula

import (
	"math"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

var position = []float64{3, 4}

func TestValues(t *testing.T) {
	for text, want := range map[string]float64{
		"1/2": 0.5, "-x^2": -9, "2^3^2": 512, "2^-1*x": 1.5, "x**2": 9, "x - y - 1": -2, "y / 2 / 2": 1, "1.5e-1 + .5 + 1.": 1.65,
		"−x": -3, "010": 10, "hypot(x, y)": 5, "sqrt(abs(-y))": 2, "cos(pi)": -1, "log(exp(x))": 3, "atan2(x, x)": math.Pi / 4,
		"min(x, y) + max(x, y)": 7, "floor(y / x)": 1, "x < y ? -1 : 1/0": -1, "2 < x < 4": 1, "5 * (x > 3 || y >= 4)": 5,
		"4000000000 * 4000000000 / 1e19": 1.6,
	} {
		formula, err := Parse(text, 2, source.Place{})
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := formula.At(position); !(math.Abs(got-want) < 1e-14) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestConditionsDoNotHideNaN(t *testing.T) {
	formula, err := Parse("sqrt(-x) > 0 ? 1 : 2", 1, source.Place{})
	if err != nil || !math.IsNaN(formula.At(position)) {
		t.Errorf("got a number, or %v", err)
	}
}

func TestOnlyArithmeticIsRead(t *testing.T) {
	for text, want := range map[string]string{
		"x + z": "character 5, \"z\": unknown name z", "2 x": "character 3", "(x + 1": "close every bracket", "": "character 1",
		"1 + sine(x)": "character 5", "exp(x, y)": "exp takes 1 argument", "x // 2": "// is not an operator",
		"1..1000000000": "operator ..", `repeat("a", 1000000000)`: "unknown function", "now()": "unknown function",
		"sum(map([1], #))": "unknown function", "$env": "unknown name", "x.y": "only numbers", `"x"`: "only numbers",
		"let a = 1; a": "only numbers", "1e999": "character", strings.Repeat("(", maxBytes+1): "limit", strings.Repeat("(", maxBytes): "character",
	} {
		_, err := Parse(text, 2, source.Place{File: "deck", Line: 7})
		readertest.WantFault(t, err, 7, want)
	}
}

func checkFormula(t *testing.T, data []byte) {
	formula, err := Parse(string(data), 2, source.Place{})
	if !readertest.Refused(t, data, err) && math.Float64bits(formula.At(position)) != math.Float64bits(formula.At(position[:2:2])) {
		t.Fatalf("%q gave two values at one point", data)
	}
}

const sample = "x < 2 ? -exp(-(x - 1.5e0)^2) / max(y, pi) : 0"

func FuzzFormula(f *testing.F) { readertest.Fuzz(f, checkFormula, sample) }

func TestDamagedFormulas(t *testing.T) { readertest.Damage(t, checkFormula, sample) }
