// Package patch holds sets of functions that each live on a few parts of a domain, and does their
// linear algebra at a cost in proportion to their number.
//
// A [Domain] cuts the entries of a long vector into parts: a grid into tiles, or the coordinates of a
// basis into elements. A [Pattern] says which functions live on each part. A [Set] has a dense matrix
// for each part, with a row for each function there, so that all work is in dense products. Whatever
// falls outside a set's pattern is dropped.
//
// Sums are in a fixed order, and results do not depend on the number of threads.
package patch
