// Command gen writes the AVX2, AVX-512 and NEON kernels of package vec. Run go generate there.
package main

import (
	"log"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	build.ConstraintExpr("amd64")
	for _, set := range []instructionSet{{"AVX2", 4}, {"AVX512", 8}} {
		allKernels(set.kernel)
	}
	build.Generate()

	var arm neonFiles
	allKernels(arm.kernel)
	check(arm.save("../kernels_arm64"))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func allKernels[R any](begin opener[R]) {
	realKernels(begin)
	conversions(begin)
	for _, extra := range []bool{false, true} {
		products(begin, extra)
		update(begin, extra, false)
		update(begin, extra, true)
	}
}

func realKernels[R any](begin opener[R]) {
	k := begin("dot", "(x, y []float64) float64")
	x, y := k.array("x"), k.array("y")
	sums := k.zeros(4)
	k.loop(len(sums), func(i int) { k.addProduct(sums[i], k.load(x), k.load(y)) })
	k.finish(k.total(sums...))

	k = begin("scale", "(a float64, x []float64)")
	a, x := k.scalar("a"), k.array("x")
	k.loop(4, func(int) { k.store(x, k.product(a, k.load(x))) })
	k.finish()

	k = begin("axpy", "(a float64, x, y []float64)")
	a, x, y = k.scalar("a"), k.array("x"), k.array("y")
	k.loop(4, func(int) { k.store(y, k.addProduct(k.load(y), a, k.load(x))) })
	k.finish()

	k = begin("combine", "(dst []float64, a float64, x []float64, b float64, y []float64)")
	dst, a, x, b, y := k.array("dst"), k.scalar("a"), k.array("x"), k.scalar("b"), k.array("y")
	k.loop(4, func(int) { k.store(dst, k.addProduct(k.product(a, k.load(x)), b, k.load(y))) })
	k.finish()

	k = begin("mul", "(dst, x, y []float64)")
	dst, x, y = k.array("dst"), k.array("x"), k.array("y")
	k.loop(4, func(int) { k.store(dst, k.product(k.load(x), k.load(y))) })
	k.finish()

	k = begin("mulAdd", "(dst []float64, a float64, x, y []float64)")
	dst, a, x, y = k.array("dst"), k.scalar("a"), k.array("x"), k.array("y")
	k.loop(4, func(int) { k.store(dst, k.addProduct(k.load(dst), k.product(a, k.load(x)), k.load(y))) })
	k.finish()
}

func conversions[R any](begin opener[R]) {
	k := begin("widen", "(dst []float64, src []float32)")
	dst, src := k.array("dst"), k.singleArray("src")
	k.wholeLoop(4, func(int) { k.store(dst, k.loadSingle(src)) })
	k.finish()

	k = begin("narrow", "(dst []float32, src []float64)")
	src, dst = k.array("src"), k.singleArray("dst")
	k.wholeLoop(4, func(int) { k.storeSingle(dst, k.load(src)) })
	k.finish()
}
