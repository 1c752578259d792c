package isa

import (
	"runtime"
	"slices"
	"testing"
)

func TestCommonLevelRunsOnBoth(t *testing.T) {
	for _, c := range [][3]Level{
		{AVX512, AVX2, AVX2}, {AVX2, Portable, Portable}, {NEON, NEON, NEON},
		{NEON, Portable, Portable}, {NEON, AVX2, Portable}, {NEON, AVX512, Portable},
	} {
		if Common(c[0], c[1]) != c[2] || Common(c[1], c[0]) != c[2] {
			t.Errorf("%v and %v do not give %v", c[0], c[1], c[2])
		}
	}
}

func TestEachVisitsNEONOnARMAlone(t *testing.T) {
	var levels []Level
	Each(func(level Level) { levels = append(levels, level) })
	if slices.Equal(levels, []Level{Portable, NEON}) != (runtime.GOARCH == "arm64") {
		t.Errorf("levels %v on %s", levels, runtime.GOARCH)
	}
}
