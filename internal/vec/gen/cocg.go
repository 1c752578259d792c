package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

const complexType = "struct{ Re, Im []float64 }"

// pair holds the real and imaginary parts of a value, or the addresses of those of an array.
type pair struct{ re, im reg.Register }

func (k *kernel) complexArray(name string) pair {
	return pair{k.address(build.Param(name).Field("Re")), k.address(build.Param(name).Field("Im"))}
}

// complexScalar is called inside the loops, since AVX2 has too few registers to keep the scalars.
func (k *kernel) complexScalar(name string) pair {
	return pair{k.broadcast(build.Param(name).Real()), k.broadcast(build.Param(name).Imag())}
}

func (k *kernel) loadComplex(array pair) pair { return pair{k.load(array.re), k.load(array.im)} }

func (k *kernel) storeComplex(array, value pair) {
	k.store(array.re, value.re)
	k.store(array.im, value.im)
}

func addComplexProduct(sum, a, b pair) {
	subtractProduct(addProduct(sum.re, a.re, b.re), a.im, b.im)
	addProduct(addProduct(sum.im, a.re, b.im), a.im, b.re)
}

func subtractComplexProduct(sum, a, b pair) {
	addProduct(subtractProduct(sum.re, a.re, b.re), a.im, b.im)
	subtractProduct(subtractProduct(sum.im, a.re, b.im), a.im, b.re)
}

// image returns the function that emits w = r + (v + shift)∘z + extra.
func (k *kernel) image(withExtra bool) func(r, z pair) pair {
	v := k.array("v")
	var extra pair
	if withExtra {
		extra = k.complexArray("extra")
	}
	return func(r, z pair) pair {
		w := pair{k.clone(r.re), k.clone(r.im)}
		diagonal := k.complexScalar("shift")
		add(diagonal.re, k.load(v))
		addComplexProduct(w, diagonal, z)
		if withExtra {
			add(w.re, k.load(extra.re))
			add(w.im, k.load(extra.im))
		}
		return w
	}
}

func suffix(present bool, word string) string {
	if present {
		return word
	}
	return ""
}

func products(set instructionSet, withExtra bool) {
	k := set.kernel("products"+suffix(withExtra, "Extra"),
		"(r, z, extra "+complexType+", v []float64, shift complex128) (rzRe, rzIm, zwRe, zwIm float64)")
	rs, zs, image := k.complexArray("r"), k.complexArray("z"), k.image(withExtra)
	sums := k.zeros(4)
	k.loop(1, func(int) {
		r, z := k.loadComplex(rs), k.loadComplex(zs)
		addComplexProduct(pair{sums[0], sums[1]}, r, z)
		addComplexProduct(pair{sums[2], sums[3]}, z, image(r, z))
	})
	k.finish(k.total(sums[0]), k.total(sums[1]), k.total(sums[2]), k.total(sums[3]))
}

// update emits COCGUpdate; the kernels for a first step, where beta is zero, do not read p or q.
func update(set instructionSet, withExtra, first bool) {
	k := set.kernel("update"+suffix(first, "First")+suffix(withExtra, "Extra"),
		"(y []float64, r, p, q, z, extra "+complexType+", v []float64, shift, alpha, beta, weight complex128) float64")
	ys, image := k.array("y"), k.image(withExtra)
	rs, ps, qs, zs := k.complexArray("r"), k.complexArray("p"), k.complexArray("q"), k.complexArray("z")
	sum := k.zeros(1)[0]
	k.loop(1, func(int) {
		r, p := k.loadComplex(rs), k.loadComplex(zs)
		q := image(r, p)
		if !first {
			beta := k.complexScalar("beta")
			addComplexProduct(p, beta, k.loadComplex(ps))
			addComplexProduct(q, beta, k.loadComplex(qs))
		}
		subtractComplexProduct(r, k.complexScalar("alpha"), q)
		weight := k.complexScalar("weight")
		k.store(ys, subtractProduct(addProduct(k.load(ys), weight.re, p.re), weight.im, p.im))
		k.storeComplex(ps, p)
		k.storeComplex(qs, q)
		k.storeComplex(rs, r)
		addProduct(addProduct(sum, r.re, r.re), r.im, r.im)
	})
	k.finish(k.total(sum))
}
