package source

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns UTF-8 with \n between the lines, however an editor saved the file.
func Decode(data []byte, at Place) (string, error) {
	if wide := wideEncoding(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		if err != nil {
			return "", at.Errorf("cannot decode the text: %v; save it as UTF-8", err)
		}
		data = decoded
	}
	// Old Windows tools end a file with Ctrl-Z, and some pad it with zeros.
	data = bytes.TrimRight(data, "\x1a\x00")
	if bytes.IndexByte(data, 0) >= 0 {
		return "", at.Errorf("this is a binary file, not text")
	}
	// Joining files leaves byte-order marks in the middle, and converting twice doubles the \r.
	content := strings.ReplaceAll(repairUTF8(data), "\ufeff", "")
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r"} {
		content = strings.ReplaceAll(content, lineEnd, "\n")
	}
	return content, nil
}

// wideEncoding tells UTF-16 and UTF-32 by the byte-order mark, or by the zero bytes of an ASCII start.
func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case len(data) < 2:
		return nil
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), data[0] != 0 && data[1] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), data[0] == 0 && data[1] != 0:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

// repairUTF8 reads each byte that is not UTF-8 as Windows-1252. Only titles, comments and headers
// hold such letters, so a wrong guess at the code page changes no number.
func repairUTF8(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var text strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}

// Untypeset undoes what a word processor, a PDF or an East Asian keyboard does to spaces, minus signs,
// digits and letters.
func Untypeset(r rune) rune {
	const fullWidthOffset = '０' - '0'
	switch {
	case r < utf8.RuneSelf:
		return r
	case r == '−':
		return '-'
	case unicode.IsSpace(r), r == '\u200b':
		return ' '
	case r >= '０' && r <= 'ｚ' && (unicode.IsLetter(r) || unicode.IsDigit(r)), r == '．', r == '－':
		return r - fullWidthOffset
	}
	return r
}

// GuessesEncoding reports whether [Decode] reads data as Windows-1252, for not being Unicode.
func GuessesEncoding(data []byte) bool { return wideEncoding(data) == nil && !utf8.Valid(data) }
