package vec

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/internal/isa"
)

// sample draws small integers, so that every sum and product is exact in any order. Its vectors
// are unaligned and lie between NaNs, which a kernel that strays would read or overwrite.
type sample struct {
	n       int
	random  *rand.Rand
	buffers [][]float64
}

const margin = 9

func (s *sample) vector() []float64 {
	buffer := slices.Repeat([]float64{math.NaN()}, s.n+2*margin)
	s.buffers = append(s.buffers, buffer)
	v := buffer[margin : margin+s.n]
	for i := range v {
		v[i] = float64(s.random.IntN(41) - 20)
	}
	return v
}

func (s *sample) complex() Complex { return Complex{s.vector(), s.vector()} }

func eachSample(t *testing.T, check func(t *testing.T, s *sample)) {
	isa.Each(func(level isa.Level) {
		t.Run(level.String(), func(t *testing.T) {
			for n := range 80 {
				s := &sample{n: n, random: rand.New(rand.NewPCG(1, uint64(n)))}
				check(t, s)
				for _, buffer := range s.buffers {
					for _, x := range slices.Concat(buffer[:margin], buffer[margin+n:]) {
						if !math.IsNaN(x) {
							t.Fatalf("length %d: wrote outside a vector", n)
						}
					}
				}
			}
		})
	})
}

func TestElementwiseLoops(t *testing.T) {
	cases := []struct {
		name string
		run  func(dst, x, y []float64)
		want func(dst, x, y float64) float64
	}{
		{"Scale", func(d, _, _ []float64) { Scale(3, d) }, func(d, _, _ float64) float64 { return 3 * d }},
		{"Axpy", func(d, x, _ []float64) { Axpy(3, x, d) }, func(d, x, _ float64) float64 { return d + 3*x }},
		{"Combine", func(d, x, y []float64) { Combine(d, 3, x, -5, y) }, func(_, x, y float64) float64 { return 3*x - 5*y }},
		{"Mul", Mul, func(_, x, y float64) float64 { return x * y }},
		{"MulAdd", func(d, x, y []float64) { MulAdd(d, 3, x, y) }, func(d, x, y float64) float64 { return d + 3*x*y }},
	}
	eachSample(t, func(t *testing.T, s *sample) {
		for _, c := range cases {
			x, y := s.vector(), s.vector()
			for _, dst := range [][]float64{s.vector(), x, y} {
				want := make([]float64, s.n)
				for i := range want {
					want[i] = c.want(dst[i], x[i], y[i])
				}
				if c.run(dst, x, y); !slices.Equal(dst, want) {
					t.Fatalf("%s = %v, want %v", c.name, dst, want)
				}
			}
		}
	})
}

func TestDotAndNorm(t *testing.T) {
	eachSample(t, func(t *testing.T, s *sample) {
		x, y := s.vector(), s.vector()
		var xy, xx float64
		for i := range x {
			xy += x[i] * y[i]
			xx += x[i] * x[i]
		}
		if Dot(x, y) != xy || Norm(x) != math.Sqrt(xx) {
			t.Fatalf("length %d: Dot = %g, Norm = %g, want %g, %g", s.n, Dot(x, y), Norm(x), xy, math.Sqrt(xx))
		}
	})
}

func TestCOCGStep(t *testing.T) {
	eachSample(t, func(t *testing.T, s *sample) {
		for _, extra := range []Complex{{}, s.complex()} {
			checkStep(t, s, extra, 0)
			checkStep(t, s, extra, 4-7i)
		}
	})
}

func checkStep(t *testing.T, s *sample, extra Complex, beta complex128) {
	const shift, alpha, weight = 2 + 3i, -5 + 2i, 3 - 4i
	y, v, r, p, q, z := s.vector(), s.vector(), s.complex(), s.complex(), s.complex(), s.complex()
	var rz, zw, squares complex128
	want := make([][4]complex128, s.n)
	for i := range want {
		w := r.at(i) + (complex(v[i], 0)+shift)*z.at(i)
		if extra.Re != nil {
			w += extra.at(i)
		}
		rz += r.at(i) * z.at(i)
		zw += z.at(i) * w
		newP, newQ := z.at(i)+beta*p.at(i), w+beta*q.at(i)
		newR := r.at(i) - alpha*newQ
		squares += newR * complex(real(newR), -imag(newR))
		want[i] = [4]complex128{newP, newQ, newR, complex(y[i]+real(weight*newP), 0)}
		if beta == 0 {
			p.Re[i], p.Im[i], q.Re[i], q.Im[i] = math.NaN(), math.NaN(), math.NaN(), math.NaN()
		}
	}
	if gotRZ, gotZW := COCGProducts(r, z, extra, v, shift); gotRZ != rz || gotZW != zw {
		t.Fatalf("length %d: products %v, %v, want %v, %v", s.n, gotRZ, gotZW, rz, zw)
	}
	if got := COCGUpdate(y, r, p, q, z, extra, v, shift, alpha, beta, weight); got != real(squares) {
		t.Fatalf("length %d, beta %v: Σ|r|² = %g, want %g", s.n, beta, got, real(squares))
	}
	for i := range want {
		if got := [4]complex128{p.at(i), q.at(i), r.at(i), complex(y[i], 0)}; got != want[i] {
			t.Fatalf("length %d, beta %v: p, q, r, y at %d = %v, want %v", s.n, beta, i, got, want[i])
		}
	}
}

func TestUnequalLengthsPanic(t *testing.T) {
	long, short := make([]float64, 9), make([]float64, 8)
	c := Complex{long, long}
	for name, call := range map[string]func(){
		"Dot":          func() { Dot(short, long) },
		"Axpy":         func() { Axpy(1, short, long) },
		"Combine":      func() { Combine(short, 1, short, 1, long) },
		"Mul":          func() { Mul(short, long, short) },
		"MulAdd":       func() { MulAdd(short, 1, long, long) },
		"COCGProducts": func() { COCGProducts(c, c, Complex{Im: long}, long, 0) },
		"COCGUpdate":   func() { COCGUpdate(long, c, c, Complex{long, short}, c, c, long, 0, 0, 0, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func BenchmarkCOCGStep(b *testing.B) {
	for _, n := range []int{160, 140 * 140} {
		isa.Each(func(level isa.Level) {
			b.Run(fmt.Sprint(n, "/", level), func(b *testing.B) {
				vector := func() []float64 { return slices.Repeat([]float64{1}, n) }
				pair := func() Complex { return Complex{vector(), vector()} }
				y, v, r, p, q, z := vector(), vector(), pair(), pair(), pair(), pair()
				for b.Loop() {
					COCGProducts(r, z, Complex{}, v, 1i)
					COCGUpdate(y, r, p, q, z, Complex{}, v, 1i, 0, 0.5, 1) // alpha = 0 keeps q from underflowing
				}
			})
		})
	}
}

func TestConversionsRoundAsGoDoes(t *testing.T) {
	eachSample(t, func(t *testing.T, s *sample) {
		x, back, single := s.vector(), s.vector(), make([]float32, s.n+1)
		Scale(math.Pi, x)
		Narrow(single[:s.n], x)
		Widen(back, single[:s.n])
		for i := range x {
			if single[i] != float32(x[i]) || back[i] != float64(single[i]) || single[s.n] != 0 {
				t.Fatalf("length %d: %v became %v and then %v", s.n, x[i], single[i], back[i])
			}
		}
	})
}
