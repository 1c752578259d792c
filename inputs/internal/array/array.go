// Package array counts and visits the points of an array with any number of axes.
package array

import "iter"

// Size counts the points of a shape in floating point, which does not overflow before a limit is met.
func Size(shape []int) float64 {
	total := 1.0
	for _, extent := range shape {
		total *= float64(extent)
	}
	return total
}

// Indices runs through an array of the given shape in C order. It reuses the slice that it yields.
func Indices(shape []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		index := make([]int, len(shape))
		for remaining := int(Size(shape)); remaining > 0 && yield(index); remaining-- {
			for axis := len(shape) - 1; axis >= 0; axis-- {
				if index[axis]++; index[axis] < shape[axis] {
					break
				}
				index[axis] = 0
			}
		}
	}
}
