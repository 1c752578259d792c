package plain

import "testing"

func TestTextStaysText(t *testing.T) {
	short := func(text string) string { return Short(text, 8) }
	for _, c := range []struct {
		form     func(string) string
		in, want string
	}{
		{Text, "a\x1b[31m\nb\r", "a [31m\nb "},
		{Line, " Å\tb\n\u009b2J\u202ec\u2028d ", "Å b 2J c d"},
		{Line, "bad \xff byte", "bad \ufffd byte"},
		{short, "ÅÅÅÅÅÅÅÅ", "ÅÅÅÅÅÅÅÅ"},
		{short, "ÅÅÅÅÅÅÅÅÅ", "ÅÅÅÅÅ..."},
		{Cell, "\t=1+1", "'=1+1"},
		{Cell, "@SUM(A1)", "'@SUM(A1)"},
		{Cell, "-2.5e-3", "-2.5e-3"},
		{Cell, "a=b", "a=b"},
	} {
		if got := c.form(c.in); got != c.want {
			t.Errorf("%q became %q, want %q", c.in, got, c.want)
		}
	}
}
