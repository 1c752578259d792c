//go:build mpi && unix

package main

import (
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
)

func TestRanksWithDifferentKernels(t *testing.T) {
	if runtime.GOARCH != "amd64" || !cpu.X86.HasAVX2 {
		t.Skip("this processor has one family of kernels")
	}
	plain, program := filepath.Join(t.TempDir(), "gcalb"), filepath.Join(t.TempDir(), "gcalb")
	newProcess(t, "go", "build", "-o", plain, ".").expect(0)
	newProcess(t, "go", "build", "-tags", "mpi", "-o", program, ".").expect(0)
	for _, example := range []string{"wells1d", "hf1d"} {
		for _, method := range []string{"gcalb", "planewave"} {
			full := []string{program, "run", exampleDeck(t, example), "--json", "--method", method}
			want := newProcess(t, plain, full[1:]...).result()
			for rank, setting := range []string{"GODEBUG=cpu.avx512f=off", "GODEBUG=cpu.all=off"} {
				ranks := [][]string{full, full}
				ranks[rank] = slices.Concat([]string{"env", setting}, full)
				got, what := mpirun(t, ranks...).result(), example+" by "+method+" with "+setting
				sameAnswer(t, what, got, want, 1e-9)
				if method == "planewave" {
					continue
				}
				// An estimate may be far below 1e-9, so its leading digit must hold too.
				if miss := math.Abs(*got.ErrorEstimate - *want.ErrorEstimate); !(miss <= min(1e-9, 0.1**want.ErrorEstimate+1e-13)) {
					t.Errorf("%s: the estimate is %g, want %g", what, *got.ErrorEstimate, *want.ErrorEstimate)
				}
			}
		}
	}
}
