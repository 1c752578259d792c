package main

import (
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
)

// The command imports every package of the library, so this covers them all.
func TestImportingTheLibraryLeavesGonumsBLASAlone(t *testing.T) {
	if inUse := blas64.Implementation(); inUse != (gonum.Implementation{}) {
		t.Errorf("gonum's BLAS is now %T", inUse)
	}
}
