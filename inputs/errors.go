package inputs

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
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
func (e *Error) Error() string {
	var parts []string
	if e.Line > 0 {
		parts = append(parts, fmt.Sprintf("%s, line %d", e.File, e.Line))
	} else if e.File != "" {
		parts = append(parts, e.File)
	}
	if e.Key != "" {
		parts = append(parts, e.Key)
	}
	return plainText(strings.Join(append(parts, e.Reason), ": "))
}

// place is where a value came from.
type place struct {
	file string
	line int
	key  string
}

func (p place) errorf(format string, args ...any) error {
	return &Error{File: p.file, Line: p.line, Key: p.key, Reason: fmt.Sprintf(format, args...)}
}

func (p place) onLine(line int) place {
	p.line = line
	return p
}

func (p place) withKey(key string) place {
	p.key = key
	return p
}

// seenFrom names p within a message about another place.
func (p place) seenFrom(other place) string {
	switch {
	case p.line == 0:
		return p.file
	case p.file == other.file:
		return fmt.Sprintf("line %d", p.line)
	}
	return fmt.Sprintf("%s, line %d", p.file, p.line)
}

func (d *Deck) warnf(at place, format string, args ...any) {
	d.Warnings = append(d.Warnings, at.errorf(format, args...).Error())
}

// systemCause drops the operation and the path from a file error, as the message names the file already.
func systemCause(err error) string {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err.Error()
	}
	return err.Error()
}

// shorten cuts a piece of the input to a length that suits a message.
func shorten(text string) string {
	const longest = 60
	count := 0
	for i := range text {
		if count++; count > longest {
			return text[:i] + "…"
		}
	}
	return text
}

func quote(text string) string { return strconv.Quote(shorten(text)) }

// enumerate joins words as "a, b or c".
func enumerate(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// counted gives "1 axis" or "2 axes".
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// dimensions gives "60 × 40".
func dimensions[T int | float64](sizes []T) string {
	words := make([]string, len(sizes))
	for axis, size := range sizes {
		words[axis] = fmt.Sprintf("%.10g", float64(size))
	}
	return strings.Join(words, " × ")
}
