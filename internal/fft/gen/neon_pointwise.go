package main

import "github.com/gcalb/gcalb/internal/isa/neon"

// The kernels of this file are described at their Go twins in package fft.

// The vector registers of the pointwise kernels. The processor renames them, so the four quarters of
// a vector overlap although they use the same ones.
const (
	vRe neon.V = iota
	vIm
	vCos
	vSin
	vProductRe
	vProductIm
	vScale
	vFactor
)

// eachQuarter calls body with the byte offset of each register's worth of the lanes.
func eachQuarter(body func(offset int)) {
	for offset := 0; offset < 8*lanes; offset += neon.Bytes {
		body(offset)
	}
}

func (f *neonFiles) load(base neon.R, offset int, v neon.V) {
	f.Load(neon.Lanes, neon.At(base, offset), v)
}

func (f *neonFiles) store(v neon.V, base neon.R, offset int) {
	f.Store(neon.Lanes, v, neon.At(base, offset))
}

// loop emits the rest of a kernel: body, count times.
func (f *neonFiles) loop(count neon.R, body func()) {
	f.Repeat("loop", count, body)
	f.Op("RET")
}

// complexProduct sets vProductRe + i·vProductIm = (vRe + i·vIm)·(vCos + i·vSin).
func (f *neonFiles) complexProduct() {
	f.Multiply(vRe, vCos, vProductRe)
	f.Multiply(vRe, vSin, vProductIm)
	f.SubtractProduct(vIm, vSin, vProductRe)
	f.AddProduct(vIm, vCos, vProductIm)
}

func (f *neonFiles) rotate() {
	r := f.function("rotate", legArguments+", factors *complex128", 0)
	dst, src := newNEONLegs(r, "dst", "to"), newNEONLegs(r, "src", "from")
	const srcOffset, dstOffset = scratch, legOffset
	f.loop(r["count"], func() {
		f.Broadcast(neon.At(r["factors"], 0), vCos)
		f.Broadcast(neon.At(r["factors"], 8), vSin)
		src.seek(&f.File, 0)
		f.Op("MOVD %v, %v", legOffset, srcOffset)
		dst.seek(&f.File, 0)
		eachQuarter(func(int) {
			f.LoadIndexed(src.parts[0], srcOffset, vRe)
			f.LoadIndexed(src.parts[1], srcOffset, vIm)
			f.complexProduct()
			f.StoreIndexed(vProductRe, dst.parts[0], dstOffset)
			f.StoreIndexed(vProductIm, dst.parts[1], dstOffset)
			f.step(neon.Bytes, srcOffset, dstOffset)
		})
		f.step(4, src.table, dst.table)
		f.step(16, r["factors"])
	})
}

func (f *neonFiles) twist() {
	r := f.function("twist", twistArguments, 0)
	f.loop(r["count"], func() {
		eachQuarter(func(offset int) {
			f.load(r["re"], offset, vRe)
			f.load(r["im"], offset, vIm)
			f.load(r["factors"], offset, vCos)
			f.load(r["factors"], offset+imaginary, vSin)
			f.complexProduct()
			f.store(vProductRe, r["re"], offset)
			f.store(vProductIm, r["im"], offset)
		})
		f.step(2*imaginary, r["re"], r["im"], r["factors"])
	})
}

// symbolLoop emits a loop that loads each vector of a line, and its symbol into vFactor. It stores
// the parts that body returns, times what body leaves in vFactor.
func (f *neonFiles) symbolLoop(r map[string]neon.R, body func(offset int) (re, im neon.V)) {
	f.Op("VDUP %v, V%d.D2", r["scale"], vScale)
	f.loop(r["count"], func() {
		eachQuarter(func(offset int) {
			f.load(r["symbol"], offset, vFactor)
			f.load(r["line"], offset, vRe)
			f.load(r["line"], offset+imaginary, vIm)
			re, im := body(offset)
			f.Multiply(re, vFactor, re)
			f.Multiply(im, vFactor, im)
			f.store(re, r["line"], offset)
			f.store(im, r["line"], offset+imaginary)
		})
		f.Op("ADD %v<<3, %v", r["stride"], r["line"])
		f.step(8*lanes, r["symbol"])
	})
}

func (f *neonFiles) multiply() {
	f.symbolLoop(f.function("multiply", symbolArguments, 0), func(int) (re, im neon.V) {
		f.Multiply(vFactor, vScale, vFactor)
		return vRe, vIm
	})
}

func (f *neonFiles) resolve() {
	r := f.function("resolve", symbolArguments+", shifts *[2][8]float64", 0)
	const gap, height = vCos, vSin
	f.symbolLoop(r, func(offset int) (re, im neon.V) {
		f.load(r["shifts"], offset, gap)
		f.load(r["shifts"], offset+imaginary, height)
		f.Subtract(vFactor, gap, gap)
		f.Multiply(height, height, vFactor)
		f.AddProduct(gap, gap, vFactor)
		f.Divide(vScale, vFactor, vFactor)
		f.complexProduct()
		return vProductRe, vProductIm
	})
}

// transpose emits a loop over complex tiles. Two columns of all eight rows make two rows of the result.
func (f *neonFiles) transpose() {
	r := f.function("transpose", transposeArguments, 0)
	const srcRows neon.R = 19 // and the next seven
	const pair neon.V = lanes
	rowAddress := func(base, table neon.R, row int, result neon.R) {
		f.Op("MOVD %s, %v", neon.At(table, 8*row), result)
		f.Op("ADD %v<<3, %v, %[1]v", result, base)
	}
	f.loop(r["count"], func() {
		for _, firstRow := range []int{0, lanes} {
			for row := range lanes {
				rowAddress(r["src"], r["from"], firstRow+row, srcRows+neon.R(row))
			}
			for column := 0; column < lanes; column += neon.Lanes {
				for row := range lanes {
					f.load(srcRows+neon.R(row), 8*column, neon.V(row))
				}
				for lane := range neon.Lanes {
					rowAddress(r["dst"], r["to"], firstRow+column+lane, scratch)
					for row := 0; row < lanes; row += neon.Lanes {
						f.Interleave(lane, neon.V(row), neon.V(row+1), pair)
						f.store(pair, scratch, 8*row)
					}
				}
			}
		}
		f.Op("ADD %v<<3, %v", r["dstStep"], r["dst"])
		f.Op("ADD %v<<3, %v", r["srcStep"], r["src"])
	})
}
