package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/gcalb/gcalb/internal/isa/neon"
)

// neonFiles collects the NEON kernels, their declarations and their constants.
type neonFiles struct {
	neon.File
	declarations string
	constants    []float64
}

// The general registers that all NEON kernels use alike. Arguments follow, in their order.
const (
	scratch neon.R = iota
	legOffset
	passes
	constantBase
	firstArgument
)

func writeNEON(butterflies []*butterfly) error {
	f := new(neonFiles)
	f.rotate()
	f.twist()
	f.multiply()
	f.resolve()
	f.transpose()
	table := "\nvar vectorButterflies = [len(butterflies)]vectorButterfly{\n"
	for _, b := range butterflies {
		f.butterflies(b)
		table += fmt.Sprintf("%d: radix%[1]dNEON,\n", b.radix)
	}
	f.Line("")
	for i, value := range f.constants {
		for lane := range neon.Lanes {
			f.Line("DATA constants<>+%d(SB)/8, $%#x // %v", i*neon.Bytes+8*lane, math.Float64bits(value), value)
		}
	}
	f.Line("GLOBL constants<>(SB), RODATA|NOPTR, $%d", len(f.constants)*neon.Bytes)
	if err := writeGo("../assembly_arm64.go", f.declarations+table+"}"); err != nil {
		return err
	}
	return f.Save("../assembly_arm64.s")
}

// function opens a kernel and loads its arguments, which are eight bytes each. It returns their
// registers by name.
func (f *neonFiles) function(name, arguments string, frame int) map[string]neon.R {
	f.declarations += fmt.Sprintf("\n//go:noescape\nfunc %sNEON(%s)\n", name, arguments)
	list := strings.Split(arguments, ",")
	f.Function(name, frame, 8*len(list))
	registers := map[string]neon.R{}
	for i, argument := range list {
		name := strings.Fields(argument)[0]
		registers[name] = firstArgument + neon.R(i)
		f.Op("MOVD %s+%d(FP), %v", name, 8*i, registers[name])
	}
	return registers
}

// step adds a number of bytes to each pointer.
func (f *neonFiles) step(bytes int, pointers ...neon.R) {
	for _, pointer := range pointers {
		f.Op("ADD $%d, %v", bytes, pointer)
	}
}
