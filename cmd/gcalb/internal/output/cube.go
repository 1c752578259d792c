package output

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/hamiltonian"
)

// Cube writes a field on a 3D grid as a Gaussian cube, in bohr. A Gaussian nucleus becomes a dummy
// atom, of number 0, with its charge.
func Cube(w io.Writer, title, quantity string, model hamiltonian.Model, field []float64) error {
	const valuesPerLine, valueWidth = 6, 17
	// Readers take the order of the axes from the second line, so the title is kept to the first.
	text := fmt.Appendf(nil, "%s\nOUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z\n",
		strings.TrimSuffix(quantity+": "+plain.Short(title, 200), ": "))
	line := func(count int, numbers ...float64) {
		text = fmt.Appendf(text, "%5d", count)
		for _, number := range numbers {
			text = fmt.Appendf(text, " %16.10f", number)
		}
		text = append(text, '\n')
	}
	line(len(model.Ions), 0, 0, 0)
	for axis, points := range model.Grid {
		side, n := model.Cell().Vector(axis), float64(points)
		line(points, side[0]/n, side[1]/n, side[2]/n)
	}
	for _, ion := range model.Ions {
		number := 0
		if ion.Pseudopotential != nil {
			number = ion.Pseudopotential.AtomicNumber
		}
		line(number, append([]float64{ion.Charge}, ion.Position...)...)
	}
	var digits []byte
	for i, value := range field {
		if math.Abs(value) < 1e-99 { // a third digit in the exponent would break the columns
			value = 0
		}
		digits = strconv.AppendFloat(digits[:0], value, 'E', 9, 64)
		for range max(valueWidth-len(digits), 1) {
			text = append(text, ' ')
		}
		text = append(text, digits...)
		if z := i%model.Grid[2] + 1; z%valuesPerLine == 0 || z == model.Grid[2] {
			if _, err := w.Write(append(text, '\n')); err != nil {
				return err
			}
			text = text[:0]
		}
	}
	return nil
}
