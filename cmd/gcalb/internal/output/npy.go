package output

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
)

// NPY writes the rows one after another as a C-ordered NumPy array of the given shape, in version
// 1.0 of the format. (npyio writes no more than two axes from flat data.)
func NPY(w io.Writer, shape []int, rows hamiltonian.Block) error {
	const magic, alignment = "\x93NUMPY\x01\x00", 64
	header := "{'descr': '<f8', 'fortran_order': False, 'shape': ("
	for _, n := range shape {
		header += fmt.Sprintf("%d, ", n)
	}
	header += ")}"
	unpadded := len(magic) + 2 + len(header) + 1
	header += strings.Repeat(" ", -unpadded&(alignment-1)) + "\n"
	bytes := append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(header))), header...)
	if _, err := w.Write(bytes); err != nil {
		return err
	}
	for i := range rows.Rows {
		bytes = bytes[:0]
		for _, value := range rows.Row(i) {
			bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(value))
		}
		if _, err := w.Write(bytes); err != nil {
			return err
		}
	}
	return nil
}

// Kernel returns P(x, y) = Σ f ψ(x) ψ(y) between all grid points.
func Kernel(orbitals hamiltonian.Block, occupations []float64, points int) hamiltonian.Block {
	if len(occupations) == 0 {
		return dense.New(points, points)
	}
	weighted := orbitals.Clone()
	for i, occupation := range occupations {
		floats.Scale(occupation, weighted.Row(i))
	}
	return dense.Product(dense.Transposed, dense.Plain, weighted, orbitals)
}
