package main

const complexType = "struct{ Re, Im []float64 }"

// complexKernel adds complex arithmetic to a kernel.
type complexKernel[R any] struct{ kernel[R] }

func (k complexKernel[R]) loadComplex(array pair[R]) pair[R] {
	return pair[R]{k.load(array.re), k.load(array.im)}
}

func (k complexKernel[R]) storeComplex(array, value pair[R]) {
	k.store(array.re, value.re)
	k.store(array.im, value.im)
}

func (k complexKernel[R]) addComplexProduct(sum, a, b pair[R]) {
	k.subtractProduct(k.addProduct(sum.re, a.re, b.re), a.im, b.im)
	k.addProduct(k.addProduct(sum.im, a.re, b.im), a.im, b.re)
}

func (k complexKernel[R]) subtractComplexProduct(sum, a, b pair[R]) {
	k.addProduct(k.subtractProduct(sum.re, a.re, b.re), a.im, b.im)
	k.subtractProduct(k.subtractProduct(sum.im, a.re, b.im), a.im, b.re)
}

// image returns the function that emits w = r + (v + shift)∘z + extra.
func (k complexKernel[R]) image(withExtra bool) func(r, z pair[R]) pair[R] {
	v := k.array("v")
	var extra pair[R]
	if withExtra {
		extra = k.complexArray("extra")
	}
	return func(r, z pair[R]) pair[R] {
		w := pair[R]{k.clone(r.re), k.clone(r.im)}
		diagonal := k.complexScalar("shift")
		k.add(diagonal.re, k.load(v))
		k.addComplexProduct(w, diagonal, z)
		if withExtra {
			k.add(w.re, k.load(extra.re))
			k.add(w.im, k.load(extra.im))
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

func products[R any](begin opener[R], withExtra bool) {
	k := complexKernel[R]{begin("products"+suffix(withExtra, "Extra"),
		"(r, z, extra "+complexType+", v []float64, shift complex128) (rzRe, rzIm, zwRe, zwIm float64)")}
	rs, zs, image := k.complexArray("r"), k.complexArray("z"), k.image(withExtra)
	sums := k.zeros(4)
	k.loop(1, func(int) {
		r, z := k.loadComplex(rs), k.loadComplex(zs)
		k.addComplexProduct(pair[R]{sums[0], sums[1]}, r, z)
		k.addComplexProduct(pair[R]{sums[2], sums[3]}, z, image(r, z))
	})
	k.finish(k.total(sums[0]), k.total(sums[1]), k.total(sums[2]), k.total(sums[3]))
}

// update emits COCGUpdate; the kernels for a first step, where beta is zero, do not read p or q.
func update[R any](begin opener[R], withExtra, first bool) {
	k := complexKernel[R]{begin("update"+suffix(first, "First")+suffix(withExtra, "Extra"),
		"(y []float64, r, p, q, z, extra "+complexType+", v []float64, shift, alpha, beta, weight complex128) float64")}
	ys, image := k.array("y"), k.image(withExtra)
	rs, ps, qs, zs := k.complexArray("r"), k.complexArray("p"), k.complexArray("q"), k.complexArray("z")
	sum := k.zeros(1)[0]
	k.loop(1, func(int) {
		r, p := k.loadComplex(rs), k.loadComplex(zs)
		q := image(r, p)
		if !first {
			beta := k.complexScalar("beta")
			k.addComplexProduct(p, beta, k.loadComplex(ps))
			k.addComplexProduct(q, beta, k.loadComplex(qs))
		}
		k.subtractComplexProduct(r, k.complexScalar("alpha"), q)
		weight := k.complexScalar("weight")
		k.store(ys, k.subtractProduct(k.addProduct(k.load(ys), weight.re, p.re), weight.im, p.im))
		k.storeComplex(ps, p)
		k.storeComplex(qs, q)
		k.storeComplex(rs, r)
		k.addProduct(k.addProduct(sum, r.re, r.re), r.im, r.im)
	})
	k.finish(k.total(sum))
}
