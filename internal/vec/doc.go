// Package vec holds the elementwise loops and inner products of long vectors.
//
// The functions run on one thread and take slices of any length and alignment. They panic if the
// lengths differ. An output may be the same slice as an input, but must not overlap it otherwise.
//
// On amd64, AVX2 or AVX-512 kernels take the whole vector registers and the plain Go loops take
// what is left. The order of a sum depends on the length and the instruction set alone.
package vec
