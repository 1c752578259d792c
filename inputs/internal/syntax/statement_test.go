package syntax

import (
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

func TestStatementsKnowTheirLines(t *testing.T) {
	const text = "# [ a comment\n[wells]\nname = 'a # [ b'\n\nrows = [ # \"\n[1],\n[2]]\nlast = 1"
	line := func(number int) source.Place { return source.Place{File: "deck", Line: number} }
	var got []Statement
	err := EachStatement(text, line(1), func(s Statement) error {
		got = append(got, s)
		return nil
	})
	want := []Statement{
		{Text: "[wells]", At: line(2)},
		{Text: "name = 'a # [ b'", At: line(3)},
		{Text: "rows = [ \n[1],\n[2]]", At: line(5), RowLines: []int{6, 7}},
		{Text: "last = 1", At: line(8)},
	}
	readertest.WantEqual(t, "statements", []any{got, err}, []any{want, nil})
}

func TestFaultNamesItsLineWithinTheStatement(t *testing.T) {
	statement := Statement{Text: "rows = [\n[1.0],\n[2.0d0]]", At: source.Place{File: "deck", Line: 5}}
	_, err := statement.Decode("wells")
	readertest.WantFault(t, err, 7, "wells.rows", "write 2.0e0")
}
