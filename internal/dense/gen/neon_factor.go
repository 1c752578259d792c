package main

import "github.com/gcalb/gcalb/internal/isa/neon"

// rotate emits the twin of rotateTask.portable. The row that two successive rotations share stays
// in registers.
func (k neonKernel) rotate() {
	const row, angles = firstFree, firstFree + 1
	const vectors = stripWidth / neon.Lanes
	const (
		cosine neon.V = vectors + iota
		sine
		lower
		upper
		next
	)
	k.get("strip", row)
	k.get("angles", angles)
	k.get("count", counter)
	for j := range vectors {
		k.Load(neon.Lanes, neon.At(row, j*neon.Bytes), neon.V(j))
	}
	k.Repeat("rotation", counter, func() {
		k.Broadcast(neon.At(angles, 0), cosine)
		k.Broadcast(neon.At(angles, 8), sine)
		for j := range vectors {
			k.Load(neon.Lanes, neon.At(row, 8*stripWidth+j*neon.Bytes), lower)
			k.Multiply(sine, lower, upper)
			k.Multiply(cosine, lower, next)
			k.AddProduct(cosine, neon.V(j), upper)
			k.SubtractProduct(sine, neon.V(j), next)
			k.Copy(next, neon.V(j))
			k.Store(neon.Lanes, upper, neon.At(row, j*neon.Bytes))
		}
		k.Op("ADD $%d, %v", 8*stripWidth, row)
		k.Op("ADD $16, %v", angles)
	})
	for j := range vectors {
		k.Store(neon.Lanes, neon.V(j), neon.At(row, j*neon.Bytes))
	}
	k.Op("RET")
}

// band emits the twin of bandTask.portable. It takes four rows at a time.
func (k neonKernel) band() {
	const rows = 4
	const (
		v = firstFree + iota
		w
		u
		y
		stride
		top
		row // in bytes, as are top and col
		col
		aRows
	)
	const dots, vRows, wRows, uRows neon.V = 0, rows, 2 * rows, 3 * rows
	const (
		vCol neon.V = 4*rows + iota
		wCol
		uCol
		yCol
		element
	)
	step := func(mirrored bool) {
		k.LoadIndexed(v, col, vCol)
		k.LoadIndexed(w, col, wCol)
		k.LoadIndexed(u, col, uCol)
		if mirrored {
			k.LoadIndexed(y, col, yCol)
		}
		for i := range neon.V(rows) {
			k.LoadIndexed(aRows+neon.R(i), col, element)
			k.SubtractProduct(vRows+i, wCol, element)
			k.SubtractProduct(wRows+i, vCol, element)
			k.StoreIndexed(element, aRows+neon.R(i), col)
			k.AddProduct(element, uCol, dots+i)
			if mirrored {
				k.AddProduct(element, uRows+i, yCol)
			}
		}
		if mirrored {
			k.StoreIndexed(yCol, y, col)
		}
		k.Op("ADD $%d, %v", neon.Bytes, col)
	}
	broadcastRows := func(array neon.R, first neon.V) {
		k.Op("ADD %v, %v, %v", row, array, scratch)
		for i := range rows {
			k.Broadcast(neon.At(scratch, 8*i), first+neon.V(i))
		}
	}

	k.get("v", v)
	k.get("w", w)
	k.get("u", u)
	k.get("y", y)
	k.get("a", aRows)
	k.getBytes("stride", stride)
	k.get("top", top)
	k.Op("MUL %v, %v, %v", top, stride, scratch)
	k.Op("ADD %v, %v", scratch, aRows)
	k.Op("LSL $3, %v", top)
	k.Op("MOVD %v, %v", top, row)
	k.Op("MOVD $%d, %v", bandHeight/rows, counter)
	k.Repeat("rows", counter, func() {
		k.spread(aRows, rows, stride)
		for i := range neon.V(rows) {
			k.Zero(dots + i)
		}
		broadcastRows(v, vRows)
		broadcastRows(w, wRows)
		broadcastRows(u, uRows)
		k.Op("MOVD ZR, %v", col)
		k.Op("B test")
		k.Label("columns")
		step(true)
		k.Label("test")
		k.Op("CMP %v, %v", top, col)
		k.Op("BLT columns")
		for range bandHeight / neon.Lanes {
			step(false)
		}
		for i := dots; i < dots+rows; i += neon.Lanes {
			k.SumLanes(i, i+1, i)
			k.LoadIndexed(y, row, yCol)
			k.Add(i, yCol, yCol)
			k.StoreIndexed(yCol, y, row)
			k.Op("ADD $%d, %v", neon.Bytes, row)
		}
		k.Op("ADD %v, %v, %v", stride, aRows+rows-1, aRows)
	})
	k.Op("RET")
}

// transpose emits the twin of transposeTask.portable, two columns at a time.
func (k neonKernel) transpose() {
	const rows = 4
	const (
		dst = firstFree + iota
		dstStride
		col
		srcRows
	)
	const pair neon.V = rows
	k.get("src", srcRows)
	k.getBytes("srcStride", scratch)
	k.spread(srcRows, rows, scratch)
	k.get("dst", dst)
	k.getBytes("dstStride", dstStride)
	k.get("count", counter)
	k.Op("LSL $1, %v", counter)
	k.Op("MOVD ZR, %v", col)
	k.Repeat("columns", counter, func() {
		for i := range rows {
			k.LoadIndexed(srcRows+neon.R(i), col, neon.V(i))
		}
		for lane := range neon.Lanes {
			for i := 0; i < rows; i += neon.Lanes {
				k.Interleave(lane, neon.V(i), neon.V(i+1), pair)
				k.Store(neon.Lanes, pair, neon.At(dst, 8*i))
			}
			k.Op("ADD %v, %v", dstStride, dst)
		}
		k.Op("ADD $%d, %v", neon.Bytes, col)
	})
	k.Op("RET")
}
