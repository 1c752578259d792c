package main

import "math"

type opcode int

const (
	constant opcode = iota
	load
	store
	add
	subtract
	addProduct      // operands[0] + operands[1]·operands[2]
	subtractProduct // operands[0] − operands[1]·operands[2]
)

// instruction is a step of straight-line code. Its index names its result.
type instruction struct {
	op        opcode
	operands  []int
	leg, part int     // of a load or a store; part 0 is real and part 1 imaginary
	value     float64 // of a constant
}

// butterfly is the code of a short discrete Fourier transform. It loads all its legs before it
// stores any, so it may run in place.
type butterfly struct {
	radix int
	code  []instruction
}

// term is factor × the result of an instruction. The factor stays pending until a sum absorbs it,
// so that every multiplication is part of a fused multiply-add.
type term struct {
	factor float64
	result int
}

type complexTerm struct{ re, im term }

func (t term) times(factor float64) term { return term{t.factor * factor, t.result} }

func (z complexTerm) times(factor float64) complexTerm {
	return complexTerm{z.re.times(factor), z.im.times(factor)}
}

func (z complexTerm) timesI() complexTerm { return complexTerm{z.im.times(-1), z.re} }

func newButterfly(radix int) *butterfly {
	b := &butterfly{radix: radix}
	b.transform(radix, b.load, b.store)
	return b
}

func (b *butterfly) emit(i instruction) int {
	b.code = append(b.code, i)
	return len(b.code) - 1
}

func (b *butterfly) load(leg int) complexTerm {
	return complexTerm{
		term{1, b.emit(instruction{op: load, leg: leg})},
		term{1, b.emit(instruction{op: load, leg: leg, part: 1})},
	}
}

// store needs no multiplication: leg 0 enters every output with the factor 1, which sum keeps.
func (b *butterfly) store(leg int, z complexTerm) {
	for part, t := range []term{z.re, z.im} {
		if t.factor != 1 {
			panic("a factor is pending at a store")
		}
		b.emit(instruction{op: store, operands: []int{t.result}, leg: leg, part: part})
	}
}

func nearlyEqual(x, y float64) bool { return math.Abs(x-y) < 1e-14 }

func (b *butterfly) constant(value float64) int {
	for result, i := range b.code {
		if i.op == constant && nearlyEqual(i.value, value) {
			return result
		}
	}
	return b.emit(instruction{op: constant, value: value})
}

// sum emits α·x + β·y as α·(x + (β/α)·y).
func (b *butterfly) sum(x, y term) term {
	ratio := y.factor / x.factor
	i := instruction{op: add, operands: []int{x.result, y.result}}
	switch {
	case nearlyEqual(ratio, 1):
	case nearlyEqual(ratio, -1):
		i.op = subtract
	case ratio > 0:
		i.op, i.operands = addProduct, append(i.operands, b.constant(ratio))
	default:
		i.op, i.operands = subtractProduct, append(i.operands, b.constant(-ratio))
	}
	return term{x.factor, b.emit(i)}
}

func (b *butterfly) add(x, y complexTerm) complexTerm {
	return complexTerm{b.sum(x.re, y.re), b.sum(x.im, y.im)}
}

// sumAndDifference returns x ± y, in the order that frees registers soonest.
func (b *butterfly) sumAndDifference(x, y complexTerm) (sum, difference complexTerm) {
	sum.re, difference.re = b.sum(x.re, y.re), b.sum(x.re, y.re.times(-1))
	sum.im, difference.im = b.sum(x.im, y.im), b.sum(x.im, y.im.times(-1))
	return sum, difference
}

// sincos returns the sine and cosine of 2πk/n. It folds the angle into the first octant, where
// the rounding of the angle does least harm.
func sincos(k, n int) (sin, cos float64) {
	quarters := (8*k + n) / (2 * n)
	sin, cos = math.Sincos(math.Pi * float64(4*k-quarters*n) / float64(2*n))
	for range quarters % 4 {
		sin, cos = cos, -sin
	}
	return sin, cos
}

// rotate returns z·exp(−2πik/n).
func (b *butterfly) rotate(z complexTerm, k, n int) complexTerm {
	switch sin, cos := sincos(k, n); {
	case sin == 0:
		return z.times(cos)
	case cos == 0:
		return z.timesI().times(-sin)
	default:
		return b.add(z.times(cos), z.timesI().times(-sin))
	}
}

// transform emits a transform of length n. It asks for each input as late, and hands over each
// output as early, as it can.
func (b *butterfly) transform(n int, input func(int) complexTerm, output func(int, complexTerm)) {
	switch outer := firstFactor(n); {
	case n == 2:
		sum, difference := b.sumAndDifference(input(0), input(1))
		output(0, sum)
		output(1, difference)
	case outer == n:
		b.oddPrime(n, input, output)
	default:
		b.composite(outer, n/outer, input, output)
	}
}

// firstFactor splits n into coprime factors if it can, since those need no twiddles.
func firstFactor(n int) int {
	for factor := 2; factor < n; factor++ {
		if n%factor == 0 && coprime(factor, n/factor) {
			return factor
		}
	}
	for _, factor := range []int{4, 2, 3, 5} {
		if n%factor == 0 && factor < n {
			return factor
		}
	}
	return n
}

func coprime(a, b int) bool {
	for b != 0 {
		a, b = b, a%b
	}
	return a == 1
}

// composite emits outer transforms of length inner, then inner transforms of length outer: by
// Good's prime-factor map if the two are coprime, and by Cooley and Tukey's otherwise.
func (b *butterfly) composite(outer, inner int, input func(int) complexTerm, output func(int, complexTerm)) {
	n, good := outer*inner, coprime(outer, inner)
	partial := make([]complexTerm, n)
	for j := range outer {
		start := j
		if good {
			start *= inner
		}
		b.transform(inner,
			func(i int) complexTerm { return input((start + i*outer) % n) },
			func(k int, z complexTerm) { partial[j*inner+k] = z })
	}
	for k := range inner {
		b.transform(outer, func(j int) complexTerm {
			if good {
				return partial[j*inner+k]
			}
			return b.rotate(partial[j*inner+k], j*k, n)
		}, func(l int, z complexTerm) {
			frequency := k + l*inner
			for good && frequency%outer != l {
				frequency = (frequency + inner) % n
			}
			output(frequency, z)
		})
	}
}

// oddPrime emits X[±k] = x[0] + Σ cos(2πjk/n)·(x[j] + x[−j]) ∓ i Σ sin(2πjk/n)·(x[j] − x[−j]).
func (b *butterfly) oddPrime(n int, input func(int) complexTerm, output func(int, complexTerm)) {
	sums, differences := make([]complexTerm, n/2), make([]complexTerm, n/2)
	for j := range sums {
		sums[j], differences[j] = b.sumAndDifference(input(j+1), input(n-j-1))
	}
	first := input(0)
	total := first
	for _, sum := range sums {
		total = b.add(total, sum)
	}
	output(0, total)
	for k := 1; k <= n/2; k++ {
		even := first
		sines := make([]complexTerm, n/2)
		largest := 0 // leads the sum of sines, which keeps the constants below 1 and few
		for j := range sums {
			sin, cos := sincos((j+1)*k, n)
			even = b.add(even, sums[j].times(cos))
			sines[j] = differences[j].times(sin)
			if math.Abs(sines[j].re.factor) > math.Abs(sines[largest].re.factor) {
				largest = j
			}
		}
		odd := sines[largest]
		for j, sine := range sines {
			if j != largest {
				odd = b.add(odd, sine)
			}
		}
		negative, positive := b.sumAndDifference(even, odd.timesI())
		output(k, positive)
		output(n-k, negative)
	}
}
