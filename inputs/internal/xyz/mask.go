package xyz

import (
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// moveMask locates ASE's move_mask: one flag for the atom, or one for each axis. Its width is zero
// if the file has none.
type moveMask struct{ index, width int }

// read returns the axes along which an atom may not move.
func (m moveMask) read(fields []string, at source.Place) (fixed [3]bool, err error) {
	if m.width == 0 {
		return fixed, nil
	}
	for axis := range fixed {
		switch flag := fields[m.index+axis%m.width]; strings.ToLower(flag) {
		case "t", "true", "1":
		case "f", "false", "0":
			fixed[axis] = true
		default:
			return fixed, at.Errorf("move_mask must be T or F, not %s", phrase.Quote(flag))
		}
	}
	return fixed, nil
}
