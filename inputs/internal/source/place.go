// Package source holds what every reader of a user's file needs: places and faults, decoded text,
// fields, numbers and chemical elements.
package source

import (
	"fmt"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
)

// Fault is an error at a place in the input. It has the fields of inputs.Error, and converts to it.
type Fault struct {
	File   string
	Line   int
	Key    string
	Reason string
}

// Error has the form "file, line 3: key: reason". It is one line of plain text, whatever the input held.
func (e *Fault) Error() string {
	var parts []string
	if e.Line > 0 {
		parts = append(parts, fmt.Sprintf("%s, line %d", e.File, e.Line))
	} else if e.File != "" {
		parts = append(parts, e.File)
	}
	if e.Key != "" {
		parts = append(parts, e.Key)
	}
	return phrase.Plain(strings.Join(append(parts, e.Reason), ": "))
}

// Place is where a value came from.
type Place struct {
	File string
	// Line counts from 1. It is zero where no one line is meant.
	Line int
	// Key is the deck key concerned, if there is one.
	Key string
}

// Errorf returns a [*Fault] at p.
func (p Place) Errorf(format string, args ...any) error {
	return &Fault{File: p.File, Line: p.Line, Key: p.Key, Reason: fmt.Sprintf(format, args...)}
}

// OnLine returns p on another line.
func (p Place) OnLine(line int) Place {
	p.Line = line
	return p
}

// WithKey returns p for another key.
func (p Place) WithKey(key string) Place {
	p.Key = key
	return p
}

// SeenFrom names p within a message about another place.
func (p Place) SeenFrom(other Place) string {
	switch {
	case p.Line == 0:
		return p.File
	case p.File == other.File:
		return fmt.Sprintf("line %d", p.Line)
	}
	return fmt.Sprintf("%s, line %d", p.File, p.Line)
}
