package inputs

import (
	"errors"

	"github.com/gcalb/gcalb/inputs/internal/source"
)

// Error is a fault in the user's input.
type Error struct {
	// File is the deck or side file at fault, or "--set" for an override.
	File string
	// Line counts from 1. It is zero where no one line is at fault.
	Line int
	// Key is the deck key concerned, if there is one.
	Key string
	// Reason gives the cause, and what is allowed.
	Reason string
}

// Error has the form "file, line 3: key: reason". It is one line of plain text, whatever the input held.
func (e *Error) Error() string { return (*source.Fault)(e).Error() }

// publicError turns a reader's fault into an [*Error]. Every exported function returns its error through it.
func publicError(err error) error {
	if fault, ok := errors.AsType[*source.Fault](err); ok {
		return (*Error)(fault)
	}
	return err
}

func (d *Deck) warnf(at source.Place, format string, args ...any) {
	d.Warnings = append(d.Warnings, at.Errorf(format, args...).Error())
}
