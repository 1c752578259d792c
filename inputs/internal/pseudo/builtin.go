package pseudo

import (
	_ "embed"
	"sync"

	"github.com/gcalb/gcalb/inputs/internal/source"
)

// gthPade holds the published parameters, with their credits.
//
//go:embed gth-pade.txt
var gthPade []byte

// BuiltIn returns the table of GTH-PADE pseudopotentials from H to Kr.
var BuiltIn = sync.OnceValue(func() *Library {
	table, err := Read(gthPade, source.Place{File: "the built-in table (H to Kr)"})
	if err != nil {
		panic(err)
	}
	return table
})
