package pseudo

import (
	"fmt"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// radii bounds a pseudopotential's radii, in bohr.
var radii = source.Interval{Low: 1e-3, High: 100}

// entryReader hands out an entry's numbers in turn. After its first error it gives zeros.
type entryReader struct {
	rows []libraryRow
	// at is the line of the last number, and midRow is set if that line has more.
	at     source.Place
	midRow bool
	err    error
}

func (r *entryReader) number(what string, within source.Interval) float64 {
	if r.err != nil {
		return 0
	}
	if len(r.rows) == 0 {
		r.err = r.at.Errorf("the entry ends where %s should follow", what)
		return 0
	}
	row := &r.rows[0]
	word := row.words[0]
	r.at.Line, row.words = row.line, row.words[1:]
	if r.midRow = len(row.words) > 0; !r.midRow {
		r.rows = r.rows[1:]
	}
	value, err := source.ParseNumber(word)
	if err == nil && !within.Contains(value) {
		err = fmt.Errorf("%.10g is not %v", value, within)
	}
	if err != nil {
		r.err = r.at.Errorf("%s is expected: %v", what, err)
		return 0
	}
	return value
}

func (r *entryReader) count(what string, most int) int {
	value := r.number(what, source.Interval{Low: 0, High: float64(most)})
	if value != math.Trunc(value) {
		r.err = r.at.Errorf("%s is expected: %v is not whole", what, value)
		return 0
	}
	return int(value)
}

// endRow catches a count that disagrees with the numbers after it, which would shift all the rest.
func (r *entryReader) endRow() {
	if r.err == nil && r.midRow {
		r.err = r.at.Errorf("the line has more numbers than the entry's counts allow, from %s on", phrase.Quote(r.rows[0].words[0]))
	}
}

// channel reads a radius, an order and the upper triangle of h. Without projectors the radius may be 0.
func (r *entryReader) channel() hamiltonian.Channel {
	channel := hamiltonian.Channel{Radius: r.number("a channel's radius", source.Interval{Low: 0, High: radii.High})}
	order := r.count("the number of projectors", 3)
	if r.err == nil && order > 0 && channel.Radius < radii.Low {
		r.err = r.at.Errorf("a channel with projectors needs a radius %v", radii)
	}
	triangle := make([]float64, order*(order+1)/2)
	for i := range triangle {
		triangle[i] = r.number("a coupling h", source.Magnitudes)
	}
	channel.Coupling = symmetric(triangle)
	r.endRow()
	return channel
}
