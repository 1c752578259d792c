package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/parallel"
)

// kernelTime is the counterpart of best_time in kernels.py.
func kernelTime(threads int, work func()) run {
	defer parallel.SetThreads(parallel.SetThreads(threads))
	best, calls := math.Inf(1), 1
	for batches, start := 0, time.Now(); batches < 3 || time.Since(start) < 400*time.Millisecond; {
		before := time.Now()
		for range calls {
			work()
		}
		if elapsed := time.Since(before); elapsed < 2*time.Millisecond {
			calls *= 2
		} else {
			best, batches = min(best, elapsed.Seconds()/float64(calls)), batches+1
		}
	}
	return run{seconds: best}
}

type peerTimes struct{ Seconds, Transforms float64 }

func (b *bench) peerKernel(threads int, kernel string, sizes ...int) (times peerTimes, err error) {
	arguments := []string{fmt.Sprint(threads), kernel}
	for _, size := range sizes {
		arguments = append(arguments, fmt.Sprint(size))
	}
	output, _, err := b.execute(b.peer("kernels.py", arguments...)...)
	if err == nil {
		err = json.Unmarshal(output, &times)
	}
	return times, err
}

func (b *bench) threadCounts() []int { return slices.Compact([]int{1, b.threads}) }

func randomMatrix(rows, cols int) dense.Matrix {
	m := dense.New(rows, cols)
	for i := range m.Data {
		m.Data[i] = rand.Float64()
	}
	return m
}

func matrixProduct(b *bench) error {
	const square, long, short = 1024, 100_000, 64
	for _, shape := range []struct {
		what    string
		m, k, n int
		op      dense.Op
	}{
		{"square 1024", square, square, square, dense.Plain},
		{"100,000 × 64, overlap", short, long, short, dense.Transposed},
		{"100,000 × 64, rotation", short, short, long, dense.Plain},
	} {
		left, right, product := randomMatrix(shape.m, shape.k), randomMatrix(shape.k, shape.n), dense.New(shape.m, shape.n)
		if shape.op == dense.Transposed {
			right = randomMatrix(shape.n, shape.k)
		}
		for _, threads := range b.threadCounts() {
			other, err := b.peerKernel(threads, "product", shape.m, shape.k, shape.n)
			if err != nil {
				return err
			}
			ours := kernelTime(threads, func() { dense.Gemm(dense.Plain, shape.op, 1, left, right, 0, product) })
			b.show(speedUp(fmt.Sprintf("%s, threads = %d", shape.what, threads), ours, run{seconds: other.Seconds}, atLeast(0.7)))
		}
	}
	return nil
}

func fourierMultiplier(b *bench) error {
	const rows = 16
	for _, shape := range [][]int{{160}, {140, 140}, {60, 60, 60}} {
		points := 1
		for _, n := range shape {
			points *= n
		}
		plan := fft.NewPlan(shape)
		symbol := plan.NewSymbol(slices.Repeat([]float64{0.5}, points))
		source, product := randomMatrix(rows, points), dense.New(rows, points)
		grid := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", " × ")
		for _, threads := range b.threadCounts() {
			other, err := b.peerKernel(threads, "multiplier", append([]int{rows}, shape...)...)
			if err != nil {
				return err
			}
			ours := kernelTime(threads, func() { plan.Multiply(product, source, symbol) })
			b.show(speedUp(fmt.Sprintf("%d vectors of %s, threads = %d", rows, grid, threads), ours, run{seconds: other.Seconds}, atLeast(1)))
			b.show(speedUp("    against FFTW's two transforms alone", ours, run{seconds: other.Transforms}, target{}))
		}
	}
	return nil
}
