// Package comm is all that the numerical code knows of other processes.
//
// Every rank runs the same program on the same data, does its share of a loop into an otherwise
// zero array, and sums that array with the other ranks. A single process is the case of one rank.
package comm

import "context"

// Communicator joins the processes of one run. Sum is collective: every rank calls it in the same
// order with the same length, and never from inside a parallel loop.
type Communicator interface {
	Rank() int
	Size() int
	// Sum replaces values with their sum over the ranks, the same to the bit on each.
	Sum(values []float64)
}

// Single is the communicator of a process that runs alone.
type Single struct{}

// Rank is 0.
func (Single) Rank() int { return 0 }

// Size is 1.
func (Single) Size() int { return 1 }

// Sum leaves the values as they are.
func (Single) Sum([]float64) {}

type key struct{}

// With returns a context under which calculations share their work through c.
func With(ctx context.Context, c Communicator) context.Context {
	return context.WithValue(ctx, key{}, c)
}

// From returns the context's communicator, or Single.
func From(ctx context.Context) Communicator {
	if c, ok := ctx.Value(key{}).(Communicator); ok {
		return c
	}
	return Single{}
}

// Share returns this rank's range of count equal tasks. It is empty on some ranks when there are
// more ranks than tasks.
func Share(c Communicator, count int) (from, to int) {
	return count * c.Rank() / c.Size(), count * (c.Rank() + 1) / c.Size()
}

// Gather returns the value of every rank, in their order. It is collective.
func Gather(c Communicator, value float64) []float64 {
	values := make([]float64, c.Size())
	values[c.Rank()] = value
	c.Sum(values)
	return values
}
