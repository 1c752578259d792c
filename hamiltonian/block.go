package hamiltonian

import (
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
)

// Block holds Rows functions on a grid of Cols points, one a row in C order. Rows may be padded, so
// use the methods rather than the field Data:
//
//	Row(i) []float64         views function i
//	At(i, j), Set(i, j, v)   read and write one value
//	Slice(from, to) Block    views the functions [from, to)
//	Clone() Block            returns a copy
//	CopyFrom(src), Clear()   overwrite every value
//	EachRow(func(i int))     calls the function for each row, on several threads
//
// A view shares its values with the block that it came from.
type Block = dense.Matrix

// NewBlock returns a block of functions that are zero.
func NewBlock(functions, points int) Block { return dense.New(functions, points) }

// Cell is the lattice and metric of a model, as [Model.Cell] returns it:
//
//	Lengths []float64, Volume float64   the lengths of its vectors, and its volume
//	Dimensions() int                    the number of axes
//	Vector(axis) [3]float64             a lattice vector
type Cell = grid.Cell

// Grid is a [Cell], whose fields and methods it has, with its points:
//
//	Shape []int, Size int       the points on each axis, and in all
//	Weight float64              the volume of one point: ∫f = Weight · Σf
//	G2 []float64                |G|² of each planewave, in the order of a Fourier transform
//	Position(point) []float64   the coordinates of a point, given its place in C order
type Grid = grid.Grid
