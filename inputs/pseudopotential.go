package inputs

import (
	_ "embed"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/gcalb/gcalb/hamiltonian"
)

// gthPade holds the published parameters, with their credits.
//
//go:embed gth-pade.txt
var gthPade []byte

// defaultEntry is the alias that marks each element's default valence in CP2K's table.
const defaultEntry = "GTH-PADE"

var builtIn = sync.OnceValue(func() *library {
	table, err := parseLibrary(gthPade, place{file: "the built-in table (H to Kr)"})
	if err != nil {
		panic(err)
	}
	return table
})

// Pseudopotential returns the GTH-PADE (LDA) pseudopotential of an element from H to Kr, with the
// valence that CP2K's table takes by default. The parameters are those of Goedecker, Teter and Hutter,
// Phys. Rev. B 54, 1703 (1996); Hartwigsen, Goedecker and Hutter, Phys. Rev. B 58, 3641 (1998); and
// Krack, Theor. Chem. Acc. 114, 145 (2005).
func Pseudopotential(element string) (*hamiltonian.Pseudopotential, error) {
	number := atomicNumber(element)
	if number == 0 {
		return nil, place{}.errorf("%s is not a chemical symbol", quote(element))
	}
	found, err := builtIn().find(symbols[number-1], "", place{})
	if err != nil {
		return nil, err
	}
	return found.parse()
}

// library is a file in CP2K's format. Entries are parsed when chosen, so that one which this program
// cannot use does not spoil the rest.
type library struct {
	file    string
	entries map[string][]*libraryEntry
}

// libraryEntry is a line "element name alias…" and the rows of numbers below it.
type libraryEntry struct {
	element string
	names   []string
	at      place
	rows    []libraryRow
}

type libraryRow struct {
	line  int
	words []string
}

func parseLibrary(data []byte, at place) (*library, error) {
	content, err := decodeText(data, at)
	if err != nil {
		return nil, err
	}
	file := &library{file: at.file, entries: map[string][]*libraryEntry{}}
	var open *libraryEntry
	for line, row := range numberedLines(content) {
		if comment := strings.IndexAny(row, "#!"); comment >= 0 {
			row = row[:comment]
		}
		words := strings.Fields(row)
		// CP2K writes NA where an entry is not available: it is no sodium.
		if len(words) == 0 || slices.Equal(words, []string{"NA"}) {
			continue
		}
		if number := atomicNumber(words[0]); number > 0 {
			open = &libraryEntry{element: symbols[number-1], names: words[1:], at: at.onLine(line)}
			file.entries[open.element] = append(file.entries[open.element], open)
		} else if open != nil && !strings.HasPrefix(words[0], "&") {
			open.rows = append(open.rows, libraryRow{line, words})
		}
	}
	if open == nil {
		return nil, at.errorf(`no pseudopotential in CP2K's format, which starts with a line such as "Si GTH-PADE-q4"`)
	}
	return file, nil
}

// find returns the entry of that name. With no name it takes the element's only entry, or else GTH-PADE.
func (l *library) find(element, name string, at place) (*libraryEntry, error) {
	candidates := l.entries[element]
	if len(candidates) == 0 {
		return nil, at.errorf("%s has no pseudopotential for %s; name a file that has one in atoms.pseudopotential", l.file, element)
	}
	if name == "" && len(candidates) == 1 {
		return candidates[0], nil
	}
	wanted, problem := strings.TrimSpace(name), "no entry "+quote(name)
	if name == "" {
		wanted, problem = defaultEntry, "several entries"
	}
	var names []string
	for _, candidate := range candidates {
		// As in CP2K, the first entry with the name wins.
		if slices.ContainsFunc(candidate.names, func(alias string) bool { return strings.EqualFold(alias, wanted) }) {
			return candidate, nil
		}
		if len(names) < 20 {
			names = append(names, quote(candidate.name()))
		}
	}
	return nil, at.errorf("%s has %s for %s; set atoms.pseudopotential_name to %s", l.file, problem, element, enumerate(names, "or"))
}

func (e *libraryEntry) name() string {
	if len(e.names) == 0 {
		return ""
	}
	return e.names[0]
}

// parse reads the entry:
//
//	electrons in s, p, …
//	r_loc  n  C1 … Cn
//	number of channels
//	r_l  n  h11 … h1n h22 … hnn      for each channel
func (e *libraryEntry) parse() (*hamiltonian.Pseudopotential, error) {
	if err := e.checkSupported(); err != nil {
		return nil, err
	}
	result := &hamiltonian.Pseudopotential{Element: e.element, AtomicNumber: atomicNumber(e.element)}
	r := &entryReader{rows: slices.Clone(e.rows), at: e.at}
	for range e.rows[0].words {
		result.Valence += r.count("an electron count", result.AtomicNumber)
	}
	if r.err == nil && (result.Valence == 0 || result.Valence > result.AtomicNumber) {
		return nil, r.at.errorf("a valence of %d is impossible for %s", result.Valence, e.element)
	}
	result.Radius = r.number("r_loc", radii)
	for range r.count("the number of local coefficients", 4) {
		result.Local = append(result.Local, r.number("a local coefficient", magnitudes))
	}
	r.endRow()
	for l := range r.count("the number of channels", 8) {
		channel := r.channel()
		if l <= 2 {
			result.Channels = append(result.Channels, channel)
		} else if r.err == nil && len(channel.Coupling) > 0 {
			return nil, r.at.errorf("%s %s has projectors with l = %d; only l ≤ 2 is supported", e.element, shorten(e.name()), l)
		}
	}
	if r.err == nil && len(r.rows) > 0 {
		return nil, e.at.onLine(r.rows[0].line).errorf("%s follows the last channel of %s; spin-orbit terms are not supported",
			quote(r.rows[0].words[0]), e.element)
	}
	if r.err != nil {
		return nil, r.err
	}
	return result, nil
}

// checkSupported refuses the extensions of the format.
func (e *libraryEntry) checkSupported() error {
	if slices.ContainsFunc(e.names, func(name string) bool { return strings.EqualFold(name, "ALLELECTRON") }) {
		return e.at.errorf("this entry for %s is all-electron, not a pseudopotential", e.element)
	}
	if len(e.rows) == 0 {
		return e.at.errorf("the entry for %s has no parameters", e.element)
	}
	for _, row := range e.rows {
		if strings.EqualFold(row.words[0], "NLCC") {
			return e.at.onLine(row.line).errorf(
				"%s %s has a nonlinear core correction, which is not supported: Hartree-Fock has no use for a core density",
				e.element, shorten(e.name()))
		}
	}
	return nil
}

// radii bounds a pseudopotential's radii, in bohr.
var radii = interval{1e-3, 100}

// entryReader hands out an entry's numbers in turn. After its first error it gives zeros.
type entryReader struct {
	rows []libraryRow
	// at is the line of the last number, and midRow is set if that line has more.
	at     place
	midRow bool
	err    error
}

func (r *entryReader) number(what string, within interval) float64 {
	if r.err != nil {
		return 0
	}
	if len(r.rows) == 0 {
		r.err = r.at.errorf("the entry ends where %s should follow", what)
		return 0
	}
	row := &r.rows[0]
	word := row.words[0]
	r.at.line, row.words = row.line, row.words[1:]
	if r.midRow = len(row.words) > 0; !r.midRow {
		r.rows = r.rows[1:]
	}
	value, err := parseField(word)
	if err == nil && (value < within.low || value > within.high) {
		err = fmt.Errorf("%.10g is not %v", value, within)
	}
	if err != nil {
		r.err = r.at.errorf("%s is expected: %v", what, err)
		return 0
	}
	return value
}

func (r *entryReader) count(what string, most int) int {
	value := r.number(what, interval{0, float64(most)})
	if value != math.Trunc(value) {
		r.err = r.at.errorf("%s is expected: %v is not whole", what, value)
		return 0
	}
	return int(value)
}

// endRow catches a count that disagrees with the numbers after it, which would shift all the rest.
func (r *entryReader) endRow() {
	if r.err == nil && r.midRow {
		r.err = r.at.errorf("the line has more numbers than the entry's counts allow, from %s on", quote(r.rows[0].words[0]))
	}
}

// channel reads a radius, an order and the upper triangle of h. A channel with no projector may have no radius.
func (r *entryReader) channel() hamiltonian.Channel {
	channel := hamiltonian.Channel{Radius: r.number("a channel's radius", interval{0, radii.high})}
	order := r.count("the number of projectors", 3)
	if r.err == nil && order > 0 && channel.Radius < radii.low {
		r.err = r.at.errorf("a channel with projectors needs a radius %v", radii)
	}
	for range order {
		channel.Coupling = append(channel.Coupling, make([]float64, order))
	}
	for i := range order {
		for j := i; j < order; j++ {
			h := r.number("a coupling h", magnitudes)
			channel.Coupling[i][j], channel.Coupling[j][i] = h, h
		}
	}
	r.endRow()
	return channel
}
