// Package vec holds the elementwise loops and inner products of long vectors.
//
// The functions run on one thread and take slices of any length and alignment. They panic if the
// lengths differ. An output may be the same slice as an input, but must not overlap it otherwise.
//
// Each has a Go loop, and AVX2, AVX-512 and NEON kernels that the program in gen writes.
// The order of a sum depends on the length and the instruction set alone.
package vec

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg vec
