package neon

import "fmt"

// V is one of the 32 vector registers.
type V int

// word encodes an instruction that Go's assembler lacks, and gives it in Arm's syntax as a comment.
func (f *File) word(opcode, d, n, m int, syntax string) {
	if max(d, n, m) > 31 {
		panic("neon: out of registers")
	}
	f.Op("WORD $0x%08x // %s", opcode|m<<16|n<<5|d, fmt.Sprintf(syntax, d, n, m))
}

func (f *File) arithmetic(opcode int, mnemonic string, a, b, result V) {
	f.word(opcode, int(result), int(a), int(b), mnemonic+" v%d.2d, v%d.2d, v%d.2d")
}

// Add sets result = a + b.
func (f *File) Add(a, b, result V) { f.arithmetic(0x4e60d400, "fadd", a, b, result) }

// Subtract sets result = a − b.
func (f *File) Subtract(a, b, result V) { f.arithmetic(0x4ee0d400, "fsub", a, b, result) }

// Multiply sets result = a·b.
func (f *File) Multiply(a, b, result V) { f.arithmetic(0x6e60dc00, "fmul", a, b, result) }

// Divide sets result = a/b.
func (f *File) Divide(a, b, result V) { f.arithmetic(0x6e60fc00, "fdiv", a, b, result) }

// SumLanes sets result = (a₀ + a₁, b₀ + b₁).
func (f *File) SumLanes(a, b, result V) { f.arithmetic(0x6e60d400, "faddp", a, b, result) }

// AddProduct sets sum += a·b.
func (f *File) AddProduct(a, b, sum V) { f.Op("VFMLA V%d.D2, V%d.D2, V%d.D2", b, a, sum) }

// SubtractProduct sets sum −= a·b.
func (f *File) SubtractProduct(a, b, sum V) { f.Op("VFMLS V%d.D2, V%d.D2, V%d.D2", b, a, sum) }

// AddMultiple sets sum += a·b₀, which spares a broadcast.
func (f *File) AddMultiple(a, b, sum V) {
	f.word(0x4fc01000, int(sum), int(a), int(b), "fmla v%d.2d, v%d.2d, v%d.d[0]")
}

// Widen sets result to the two single-precision numbers in the first lane of a.
func (f *File) Widen(a, result V) {
	f.word(0x0e617800, int(result), int(a), 0, "fcvtl v%[1]d.2d, v%[2]d.2s")
}

// Narrow is the inverse of Widen, with rounding.
func (f *File) Narrow(a, result V) {
	f.word(0x0e616800, int(result), int(a), 0, "fcvtn v%[1]d.2s, v%[2]d.2d")
}

// Interleave sets result to the given lane of a and that of b.
func (f *File) Interleave(lane int, a, b, result V) {
	f.Op("VZIP%d V%d.D2, V%d.D2, V%d.D2", lane+1, b, a, result)
}

// Copy sets result = a.
func (f *File) Copy(a, result V) { f.Op("VMOV V%d.B16, V%d.B16", a, result) }

// Zero sets v = 0.
func (f *File) Zero(v V) { f.Op("VMOVI $0, V%d.B16", v) }

// At returns the address that lies some bytes past a register's.
func At(base R, bytes int) string { return fmt.Sprintf("%d(%v)", bytes, base) }

// Broadcast reads one number into both lanes.
func (f *File) Broadcast(address string, v V) {
	f.Load(1, address, v)
	f.Op("VDUP V%d.D[0], V%[1]d.D2", v)
}

var moves = [...]string{1: "FMOVD", Lanes: "FMOVQ"}

// Load reads the first lanes of v, and zeroes the other.
func (f *File) Load(lanes int, address string, v V) { f.Op("%s %s, F%d", moves[lanes], address, v) }

// Store writes the first lanes of v.
func (f *File) Store(lanes int, v V, address string) { f.Op("%s F%d, %s", moves[lanes], v, address) }

// LoadIndexed reads a vector at base + bytes.
func (f *File) LoadIndexed(base, bytes R, v V) {
	f.word(0x3ce06800, int(v), int(base), int(bytes), "ldr q%d, [x%d, x%d]")
}

// StoreIndexed writes a vector at base + bytes.
func (f *File) StoreIndexed(v V, base, bytes R) {
	f.word(0x3ca06800, int(v), int(base), int(bytes), "str q%d, [x%d, x%d]")
}
