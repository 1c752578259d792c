// Package dense is the engine's dense linear algebra: products, the symmetric eigenproblem, the
// Cholesky and singular value factorisations, and a matrix of dense blocks.
//
// Matrices are row-major, and a set of functions or vectors has one a row. A result shares no
// element with an argument unless its function says so. Shapes that do not fit panic.
//
// Every function may be called from several threads at once, and shares large problems among the
// threads of package parallel. Work is cut by shape alone and summed in a fixed order, so results
// do not depend on the number of threads. They do depend, by rounding, on the instruction set.
//
// Each routine that gonum also has is kept for its speed, which BenchmarkAgainstGonum measures.
//
// The inner loops are AVX2, AVX-512 and NEON kernels, written by the program in gen. Each takes a
// task struct, whose portable method is its Go twin and its definition.
package dense

//go:generate go run -C gen .
