package fft

// These loops define the kernels. The functions without the suffix Go run them, or their twins in
// assembly.

// butterfly is a short transform. Its loop reads consecutive sets of legs at the offsets from, and
// writes their transforms at the offsets to.
type butterfly struct {
	operations int // additions and fused multiply-adds
	loop       func(dst split, to []int32, src split, from []int32)
}

// rotateGo multiplies the vector at from[i] by factors[i] and writes it at to[i].
func rotateGo(dst split, to []int32, src split, from []int32, factors []complex128) {
	for i, factor := range factors {
		re, im := src.vector(int(from[i]))
		dstRe, dstIm := dst.vector(int(to[i]))
		for l := range lanes {
			z := complex(re[l], im[l]) * factor
			dstRe[l], dstIm[l] = real(z), imag(z)
		}
	}
}

// twistGo multiplies consecutive vectors, lane by lane, by the packed vectors in factors.
func twistGo(line split, factors []float64) {
	for offset := 0; offset < len(factors); offset += vectorSize {
		re, im := line.vector(offset)
		cos, sin := packed(factors).vector(offset)
		for l := range lanes {
			re[l], im[l] = re[l]*cos[l]-im[l]*sin[l], re[l]*sin[l]+im[l]*cos[l]
		}
	}
}

// multiplyGo multiplies packed vectors that lie stride apart by scale·symbol.
func multiplyGo(line split, stride int, symbol []float64, scale float64) {
	for i := range len(symbol) / lanes {
		re, im := line.vector(i * stride)
		for l, value := range (*[lanes]float64)(symbol[i*lanes:]) {
			re[l] *= value * scale
			im[l] *= value * scale
		}
	}
}

// resolveGo multiplies packed vectors that lie stride apart by scale/(symbol − shift). Each lane
// has its own shift, with the real part in shifts[0] and the imaginary part in shifts[1].
func resolveGo(line split, stride int, symbol []float64, scale float64, shifts *[2][lanes]float64) {
	for i := range len(symbol) / lanes {
		re, im := line.vector(i * stride)
		for l, value := range (*[lanes]float64)(symbol[i*lanes:]) {
			gap, height := value-shifts[0][l], shifts[1][l]
			factor := scale / (gap*gap + height*height)
			re[l], im[l] = (re[l]*gap-im[l]*height)*factor, (re[l]*height+im[l]*gap)*factor
		}
	}
}

// tiles is a sequence of complex 8 × 8 blocks that lie step apart.
type tiles struct {
	first *float64
	rows  *[vectorSize]int // the offsets of the eight real rows, then of the eight imaginary rows
	step  int
}

// packedRows describes a tile of eight consecutive packed vectors.
var packedRows = func() (rows [vectorSize]int) {
	for l := range lanes {
		rows[l], rows[lanes+l] = l*vectorSize, l*vectorSize+lanes
	}
	return rows
}()

const tileSize = lanes * vectorSize

func packedTiles(first split, step int) tiles { return tiles{first.re, &packedRows, step} }

// transposeGo writes the transposes of count tiles.
func transposeGo(dst, src tiles, count int) {
	for t := range count {
		for first := 0; first < vectorSize; first += lanes {
			row := func(i int) *[lanes]float64 { return lanesAt(src.first, t*src.step+src.rows[first+i]) }
			a, b, c, d, e, f, g, h := row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7)
			for l := range lanes {
				out := lanesAt(dst.first, t*dst.step+dst.rows[first+l])
				out[0], out[1], out[2], out[3] = a[l], b[l], c[l], d[l]
				out[4], out[5], out[6], out[7] = e[l], f[l], g[l], h[l]
			}
		}
	}
}
