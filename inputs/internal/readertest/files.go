// Package readertest holds what the readers' tests share: variants of a file, and checks of a result.
package readertest

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Edit replaces pairs of old and new text. It panics if one is absent, which would leave a test idle.
func Edit(text string, pairs ...string) string {
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			panic("no " + pair[0] + " to edit")
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

// SavedForms returns text in each encoding and line end that editors use.
func SavedForms(t testing.TB, text string) map[string]string {
	forms := map[string]string{
		"CRLF":   strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":     strings.ReplaceAll(text, "\n", "\r"),
		"Ctrl-Z": text + "\x1a",
		"no end": strings.TrimSuffix(text, "\n"),
	}
	for name, code := range map[string]encoding.Encoding{
		"BOM":                   unicode.UTF8BOM,
		"UTF-16LE":              unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":              unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE without mark": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE without mark": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":              utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"Windows-1252":          charmap.Windows1252,
	} {
		var err error
		if forms[name], err = code.NewEncoder().String(forms["CRLF"]); err != nil {
			t.Fatal(name, err)
		}
	}
	return forms
}

// Pick returns one of the items.
func Pick[T any](random *rand.Rand, items ...T) T { return items[random.IntN(len(items))] }

// damaged makes a few of the slips that hands, editors and failing disks make.
func damaged(random *rand.Rand, text string) []byte {
	pieces := []string{
		"", "\n", ",", ";", ".", "-", "0", "9999999999", "1e308", "nan", "[", "]", "{", "}", "=", `"`, "'''", `\`, "#", ":", " ", "\x00", "\xff", "\x1b",
	}
	for range 1 + random.IntN(3) {
		start := random.IntN(len(text) + 1)
		end := min(start+Pick(random, 0, 1, 1, 4, 30), len(text))
		text = text[:start] + Pick(random, Pick(random, pieces...), text[start:end]+text[start:end]) + text[end:]
	}
	return []byte(text)
}

// Damage runs check on damaged copies of the samples, the same ones every time.
func Damage(t *testing.T, check func(*testing.T, []byte), samples ...string) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 2000 {
		check(t, damaged(random, Pick(random, samples...)))
	}
}

// Fuzz runs check on what the fuzzer makes of the samples.
func Fuzz(f *testing.F, check func(*testing.T, []byte), samples ...string) {
	for _, sample := range samples {
		f.Add([]byte(sample))
	}
	f.Fuzz(check)
}
