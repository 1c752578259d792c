package relax

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/hamiltonian"
)

// Extended XYZ is in ångström and electronvolts. The values are CODATA 2018's.
const angstromPerBohr, EVPerHartree = 0.529177210903, 27.211386245988

// WriteXYZ writes the moves from the given one on as frames of extended XYZ. A Gaussian nucleus is
// the dummy element X, and the axes that a model lacks hold zeros.
func (p *Path) WriteXYZ(w io.Writer, model hamiltonian.Model, from int) error {
	maskWidth := 1
	if slices.ContainsFunc(p.Fixed, func(f [3]bool) bool { return f[0] != f[1] || f[0] != f[2] }) {
		maskWidth = 3
	}
	for _, m := range p.Moves[from:] {
		text := fmt.Appendf(nil, "%d\n%s Properties=species:S:1:pos:R:3:forces:R:3:move_mask:L:%d energy=%.10f move=%d%s\n",
			len(model.Ions), cellPairs(model), maskWidth, m.Energy*EVPerHartree, m.Move, electronPairs(model))
		for i, ion := range model.Ions {
			element := "X"
			if ion.Pseudopotential != nil {
				element = ion.Pseudopotential.Element
			}
			text = fmt.Appendf(text, "%-2s%s%s", element, triple(m.Positions[i], angstromPerBohr), triple(m.Forces[i], EVPerHartree/angstromPerBohr))
			for _, fixed := range p.Fixed[i][:maskWidth] {
				text = append(text, ' ', flag(!fixed))
			}
			text = append(text, '\n')
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
	}
	return nil
}

// cellPairs leaves out an isolated model's box, which need not lie in the frame of the positions.
func cellPairs(model hamiltonian.Model) string {
	if model.Isolated {
		return `pbc="F F F"`
	}
	cell, lattice := model.Cell(), ""
	for axis := range 3 {
		var vector [3]float64
		if axis < cell.Dimensions() {
			vector = cell.Vector(axis)
		}
		lattice += triple(vector[:], angstromPerBohr)
	}
	return fmt.Sprintf(`Lattice="%s" pbc="T %c %c"`, strings.Join(strings.Fields(lattice), " "), flag(cell.Dimensions() > 1), flag(cell.Dimensions() > 2))
}

// electronPairs gives the charge and the spin, without which a frame would read as a neutral closed shell.
func electronPairs(model hamiltonian.Model) (pairs string) {
	if excess := model.NetCharge(); excess != 0 {
		pairs = fmt.Sprintf(" charge=%.10g", -excess)
	}
	if model.Magnetization != nil && *model.Magnetization != 0 {
		pairs += fmt.Sprintf(" magnetization=%d", *model.Magnetization)
	}
	return pairs
}

func triple(vector []float64, unit float64) string {
	var v [3]float64
	copy(v[:], vector)
	return fmt.Sprintf(" %15.10f %15.10f %15.10f", v[0]*unit, v[1]*unit, v[2]*unit)
}

func flag(set bool) byte {
	if set {
		return 'T'
	}
	return 'F'
}
