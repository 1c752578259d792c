package pseudo

import (
	"slices"
	"strings"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// Entry is a line "element name alias…" and the rows of numbers below it.
type Entry struct {
	element string
	names   []string
	at      source.Place
	rows    []libraryRow
}

type libraryRow struct {
	line  int
	words []string
}

// Name is the first of the entry's names. It is empty if there is none.
func (e *Entry) Name() string {
	if len(e.names) == 0 {
		return ""
	}
	return e.names[0]
}

// Parse reads the entry:
//
//	electrons in s, p, …
//	r_loc  n  C1 … Cn
//	number of channels
//	r_l  n  h11 … h1n h22 … hnn      for each channel
func (e *Entry) Parse() (*hamiltonian.Pseudopotential, error) {
	if err := e.checkSupported(); err != nil {
		return nil, err
	}
	result := &hamiltonian.Pseudopotential{Element: e.element, AtomicNumber: source.AtomicNumber(e.element)}
	r := &entryReader{rows: slices.Clone(e.rows), at: e.at}
	for range e.rows[0].words {
		result.Valence += r.count("an electron count", result.AtomicNumber)
	}
	if r.err == nil && (result.Valence == 0 || result.Valence > result.AtomicNumber) {
		return nil, r.at.Errorf("a valence of %d is impossible for %s", result.Valence, e.element)
	}
	result.Radius = r.number("r_loc", radii)
	for range r.count("the number of local coefficients", 4) {
		result.Local = append(result.Local, r.number("a local coefficient", source.Magnitudes))
	}
	r.endRow()
	for l := range r.count("the number of channels", 8) {
		channel := r.channel()
		if l <= 2 {
			result.Channels = append(result.Channels, channel)
		} else if r.err == nil && len(channel.Coupling) > 0 {
			return nil, r.at.Errorf("%s %s has projectors with l = %d; only l ≤ 2 is supported", e.element, phrase.Shorten(e.Name()), l)
		}
	}
	if r.err == nil && len(r.rows) > 0 {
		return nil, e.at.OnLine(r.rows[0].line).Errorf("%s follows the last channel of %s; spin-orbit terms are not supported",
			phrase.Quote(r.rows[0].words[0]), e.element)
	}
	if r.err != nil {
		return nil, r.err
	}
	return result, nil
}

// checkSupported refuses the extensions of the format.
func (e *Entry) checkSupported() error {
	if slices.ContainsFunc(e.names, func(name string) bool { return strings.EqualFold(name, "ALLELECTRON") }) {
		return e.at.Errorf("this entry for %s is all-electron, not a pseudopotential", e.element)
	}
	if len(e.rows) == 0 {
		return e.at.Errorf("the entry for %s has no parameters", e.element)
	}
	for _, row := range e.rows {
		if slices.ContainsFunc(row.words, func(word string) bool { return strings.EqualFold(word, "SOC") }) {
			return e.at.OnLine(row.line).Errorf("%s %s is marked SOC; spin-orbit terms are not supported", e.element, phrase.Shorten(e.Name()))
		}
		if strings.EqualFold(row.words[0], "NLCC") {
			return e.at.OnLine(row.line).Errorf(
				"%s %s has a nonlinear core correction, which is not supported",
				e.element, phrase.Shorten(e.Name()))
		}
	}
	return nil
}
