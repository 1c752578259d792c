// Package fft applies Fourier multipliers to blocks of functions on periodic grids.
//
// A block has one function a row, and a row holds a grid of one to three axes in C order. The
// destination of a call may be its source, but must not overlap it otherwise. Results do not
// depend on the number of threads. Arguments of the wrong size panic.
//
// # Method
//
// Every kernel works on vectors of eight complex numbers from eight different grid lines, so
// butterflies need no shuffles. A transform of a line is a list of stages that find their data
// through tables of offsets and leave the frequencies in scrambled order. The inverse runs the
// list backwards, and a Symbol is stored in the scrambled order, so nothing is ever sorted.
//
// With the axes called depth, height and width, a multiplier makes three sweeps:
//
//  1. Each panel of eight adjacent columns is transformed along the height, and transposed into
//     the work array. There the lanes hold eight frequencies of the height.
//  2. Each slab of the work array, all the vectors of eight such frequencies, is transformed along
//     the width and the depth, multiplied by the symbol, and transformed back.
//  3. The first sweep is undone.
//
// A long 1D grid is folded into a height and a width, with twiddle factors between the two. On a
// short one the lanes hold eight different functions.
//
// The program in gen writes the butterflies in Go, AVX2, AVX-512 and NEON from one description, and
// the assembly twins of the loops in kernels.go.
package fft

//go:generate go run -C gen . -out ../assembly_amd64.s -stubs ../assembly_amd64.go -pkg fft
