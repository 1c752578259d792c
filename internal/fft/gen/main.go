// Command gen writes the butterflies and the vector kernels of package fft. Run go generate there.
package main

import (
	"log"

	"github.com/mmcloughlin/avo/build"
)

// radices are the lengths that have a butterfly of their own.
var radices = []int{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 20, 21, 24, 30, 32}

// lanes is the number of grid lines that every kernel works on at once.
const lanes = 8

type instructionSet struct {
	name      string
	width     int // float64s in a register
	registers int
}

var instructionSets = []instructionSet{{"AVX2", 4, 16}, {"AVX512", 8, 32}}

func main() {
	var butterflies []*butterfly
	for _, radix := range radices {
		butterflies = append(butterflies, newButterfly(radix))
	}
	if err := writeGo("../butterflies.go", portableSource(butterflies)); err != nil {
		log.Fatal(err)
	}
	if err := writeGo("../butterflies_amd64.go", tableSource(butterflies)); err != nil {
		log.Fatal(err)
	}
	if err := writeNEON(butterflies); err != nil {
		log.Fatal(err)
	}
	build.ConstraintExpr("amd64")
	for _, set := range instructionSets {
		set.rotate()
		set.twist()
		set.multiply()
		set.resolve()
		set.transpose()
		for _, b := range butterflies {
			set.butterflies(b)
		}
	}
	build.Generate()
}
