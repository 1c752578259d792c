package source

import (
	"strings"
	"testing"
)

func TestPeriodicTable(t *testing.T) {
	for symbol, number := range map[string]int{"H": 1, "Au": 79, "U": 92, "Og": 118, "": 0} {
		if Symbol(number) != symbol || AtomicNumber(strings.ToLower(symbol)) != number {
			t.Errorf("%q and %d do not map to each other", symbol, number)
		}
	}
	if beyond := Symbol(119); beyond != "" {
		t.Errorf("element 119 is %q", beyond)
	}
}
