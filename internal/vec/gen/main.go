// Command gen writes the AVX2 and AVX-512 kernels of package vec. Run go generate there.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("amd64")
	for _, set := range []instructionSet{{"AVX2", 4}, {"AVX512", 8}} {
		realKernels(set)
		for _, extra := range []bool{false, true} {
			products(set, extra)
			update(set, extra, false)
			update(set, extra, true)
		}
	}
	build.Generate()
}

func realKernels(set instructionSet) {
	k := set.kernel("dot", "(x, y []float64) float64")
	x, y := k.array("x"), k.array("y")
	sums := k.zeros(4)
	k.loop(len(sums), func(i int) { addProduct(sums[i], k.load(x), k.load(y)) })
	k.finish(k.total(sums...))

	k = set.kernel("scale", "(a float64, x []float64)")
	a, x := k.scalar("a"), k.array("x")
	k.loop(4, func(int) { k.store(x, k.product(a, k.load(x))) })
	k.finish()

	k = set.kernel("axpy", "(a float64, x, y []float64)")
	a, x, y = k.scalar("a"), k.array("x"), k.array("y")
	k.loop(4, func(int) { k.store(y, addProduct(k.load(y), a, k.load(x))) })
	k.finish()

	k = set.kernel("combine", "(dst []float64, a float64, x []float64, b float64, y []float64)")
	dst, a, x, b, y := k.array("dst"), k.scalar("a"), k.array("x"), k.scalar("b"), k.array("y")
	k.loop(4, func(int) { k.store(dst, addProduct(k.product(a, k.load(x)), b, k.load(y))) })
	k.finish()

	k = set.kernel("mul", "(dst, x, y []float64)")
	dst, x, y = k.array("dst"), k.array("x"), k.array("y")
	k.loop(4, func(int) { k.store(dst, k.product(k.load(x), k.load(y))) })
	k.finish()

	k = set.kernel("mulAdd", "(dst []float64, a float64, x, y []float64)")
	dst, a, x, y = k.array("dst"), k.scalar("a"), k.array("x"), k.array("y")
	k.loop(4, func(int) { k.store(dst, addProduct(k.load(dst), k.product(a, k.load(x)), k.load(y))) })
	k.finish()
}
