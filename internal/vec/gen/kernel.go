package main

// kernel emits one function, a loop over arrays of equal length. R is the instruction set's kind of
// register, which holds a vector or the address of an array.
type kernel[R any] interface {
	array(name string) R
	complexArray(name string) pair[R]
	scalar(name string) R
	// complexScalar is called inside the loops, since AVX2 has too few registers to keep the
	// scalars. The caller may overwrite its result.
	complexScalar(name string) pair[R]
	zeros(count int) []R

	// loop emits body unrolled, then for single vectors, then for the elements left.
	loop(unroll int, body func(copy int))
	// load reads a vector; the lanes past the end are zero.
	load(array R) R
	store(array, v R)

	// wholeLoop is loop for a length that is whole vectors. Only there can an array of single
	// precision be read and written.
	wholeLoop(unroll int, body func(copy int))
	singleArray(name string) R
	loadSingle(array R) R
	storeSingle(array, v R)

	clone(a R) R
	product(a, b R) R
	add(sum, a R)
	addProduct(sum, a, b R) R
	subtractProduct(sum, a, b R) R

	// total adds up all lanes of the vectors.
	total(vectors ...R) R
	finish(results ...R)
}

// opener starts a kernel.
type opener[R any] func(name, signature string) kernel[R]

// pair holds the real and imaginary parts of a value, or the addresses of those of an array.
type pair[R any] struct{ re, im R }
