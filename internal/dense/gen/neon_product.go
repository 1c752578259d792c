package main

import "github.com/gcalb/gcalb/internal/isa/neon"

// Both kinds of tile hold 24 sums. Four multiply-add pipes with a latency of four cycles need 16, and
// ten loads for 24 multiply-adds leave the load ports idle half of the time. The sizes match the
// geometry in package dense.
const (
	neonTileCols = 8
	neonDotRows  = 6
	neonSums     = 24
)

// tiles emits the twin of tileTask.portable. NEON has no masks, so every width has code of its own.
// Only b is prefetched, whose rows may lie too far apart for the processor to follow.
func (k neonKernel) tiles() {
	const (
		aTile = firstFree + iota
		bTile
		cTile
		aRowStride
		aInnerStride
		aOffset
		b
		bStride
		bAhead
		remaining
		aRows neon.R = 19 // and the next five
	)
	const vectors = neonTileCols / neon.Lanes
	const bRow, factors neon.V = neonSums, neonSums + vectors
	sum := func(i, j int) neon.V { return neon.V(i*vectors + j) }
	k.get("a", aTile)
	k.get("b", bTile)
	k.get("c", cTile)
	k.getBytes("aRowStride", aRowStride)
	k.getBytes("aInnerStride", aInnerStride)
	k.getBytes("bStride", bStride)
	k.getBytes("bAhead", bAhead)
	k.get("count", remaining)
	k.get("rows", scratch)
	k.get("cols", counter)
	k.Op("ADD %v<<3, %v", scratch, counter)
	const firstShape = neonTileCols + 1 // of 8·rows + cols
	k.choose(firstShape, firstShape+tileRows*neonTileCols, func(shape int, label string) {
		rows, cols := (shape-1)/neonTileCols, (shape-1)%neonTileCols+1
		k.Repeat(label, remaining, func() {
			for i := range rows {
				for j := range vectorsOf(cols) {
					k.Zero(sum(i, j))
				}
			}
			k.Op("MOVD %v, %v", aTile, aRows)
			k.spread(aRows, rows, aRowStride)
			k.Op("MOVD ZR, %v", aOffset)
			k.Op("MOVD %v, %v", bTile, b)
			k.get("inner", counter)
			k.Repeat(label+"inner", counter, func() {
				for j := range vectorsOf(cols) {
					k.Load(min(neon.Lanes, cols-j*neon.Lanes), neon.At(b, j*neon.Bytes), bRow+neon.V(j))
				}
				for i := range rows {
					factor := factors + neon.V(i%4)
					k.Op("FMOVD (%v)(%v), F%d", aRows+neon.R(i), aOffset, factor)
					for j := range vectorsOf(cols) {
						k.AddMultiple(bRow+neon.V(j), factor, sum(i, j))
					}
				}
				k.Op("ADD %v, %v, %v", bAhead, b, scratch)
				k.Op("PRFM (%v), PLDL1KEEP", scratch)
				k.Op("ADD %v, %v", aInnerStride, aOffset)
				k.Op("ADD %v, %v", bStride, b)
			})
			k.storeTile(cTile, rows, cols, sum, label)
			k.advance(aTile, "aStep")
			k.advance(bTile, "bStep")
			k.advance(cTile, "cStep")
			k.advance(bAhead, "bAheadStep")
		})
	})
}

// dots emits the twin of dotTask.portable. Its rows are contiguous, and left to the processor to prefetch.
func (k neonKernel) dots() {
	const (
		cTile = firstFree + iota
		bStride
		offset
		remaining
		aRows
		bRows = aRows + neonDotRows
	)
	const aVectors, bVectors neon.V = neonSums, neonSums + neonDotRows
	sum := func(i, j int) neon.V { return neon.V(i*dotCols + j) }
	k.get("a", aRows)
	k.getBytes("aStride", scratch)
	k.spread(aRows, neonDotRows, scratch)
	k.get("b", bRows)
	k.getBytes("bStride", bStride)
	k.get("c", cTile)
	k.get("count", remaining)
	k.get("shape", counter)
	k.choose(0, neonDotRows*dotCols, func(shape int, label string) {
		rows, cols := shape/dotCols+1, shape%dotCols+1
		step := func(load func(row neon.R, v neon.V), combine func(a, b, sum neon.V)) {
			for i := range rows {
				load(aRows+neon.R(i), aVectors+neon.V(i))
			}
			for j := range cols {
				b := bVectors + neon.V(j%2)
				load(bRows+neon.R(j), b)
				for i := range rows {
					combine(aVectors+neon.V(i), b, sum(i, j))
				}
			}
		}
		whole := func(row neon.R, v neon.V) { k.LoadIndexed(row, offset, v) }
		k.Repeat(label, remaining, func() {
			k.spread(bRows, cols, bStride)
			k.Op("MOVD ZR, %v", offset)
			step(whole, k.Multiply)
			k.get("inner", scratch)
			k.Op("LSR $1, %v, %v", scratch, counter)
			k.Op("SUB $1, %v", counter)
			k.Op("ADD $%d, %v", neon.Bytes, offset)
			k.Repeat(label+"inner", counter, func() {
				step(whole, k.AddProduct)
				k.Op("ADD $%d, %v", neon.Bytes, offset)
			})
			k.Op("TBZ $0, %v, %seven", scratch, label)
			step(func(row neon.R, v neon.V) { k.Op("FMOVD (%v)(%v), F%d", row, offset, v) }, k.AddProduct)
			k.Label(label + "even")
			for i := range rows {
				for j := range vectorsOf(cols) {
					k.SumLanes(sum(i, 2*j), sum(i, min(2*j+1, cols-1)), sum(i, j))
				}
			}
			k.storeTile(cTile, rows, cols, sum, label)
			k.Op("ADD %v, %v, %v", bStride, bRows+neon.R(cols-1), bRows)
			k.Op("ADD $%d, %v", 8*cols, cTile)
		})
	})
}
