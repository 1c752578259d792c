// Command gen writes the AVX2, AVX-512 and NEON kernels of package dense into the parent directory.
//
// Each kernel takes a pointer to a struct of package dense, whose Go twin of the kernel defines
// what it computes. Field offsets come from go_asm.h.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// asm collects the file being written.
var asm *build.Context

// arguments holds the pointer to a kernel's struct.
var arguments = reg.RDI

func main() {
	write("tile", func() { tileKernel(avx2); tileKernel(avx512) })
	write("dot", func() { dotKernel(avx2); dotKernel(avx512) })
	write("rotate", func() { rotateKernel(avx2); rotateKernel(avx512) })
	write("band", func() { bandKernel(avx2); bandKernel(avx512) })
	write("transpose", transposeKernel)

	writeNEON("tile", "tiles", neonKernel.tiles)
	writeNEON("dot", "dots", neonKernel.dots)
	writeNEON("rotate", "rotate", neonKernel.rotate)
	writeNEON("band", "band", neonKernel.band)
	writeNEON("transpose", "transpose", neonKernel.transpose)
}

func write(name string, emit func()) {
	asm = build.NewContext()
	asm.ConstraintExpr("amd64")
	emit()
	file, err := asm.Result()
	check(err)
	file.Includes = append(file.Includes, "go_asm.h")
	check(pass.Compile.Execute(file))
	text, err := printer.NewGoAsm(printer.Config{Name: "internal/dense/gen"}).Print(file)
	check(err)
	check(os.WriteFile("../"+name+"_amd64.s", text, 0o644))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// fields addresses the fields of a struct by name. A slice field yields its data pointer.
type fields func(name string) operand.Mem

func structAt(typeName string, base reg.Register) fields {
	return func(name string) operand.Mem {
		return operand.Mem{Symbol: operand.Symbol{Name: typeName + "_" + name}, Base: base}
	}
}

// begin opens a kernel whose argument points to the named struct.
func begin(name, typeName string) fields {
	asm.Function(name)
	asm.Attributes(attr.NOSPLIT)
	asm.SignatureExpr("func(task *byte)")
	asm.Load(asm.Param("task"), arguments)
	return structAt(typeName, arguments)
}

func finish() {
	asm.VZEROUPPER()
	asm.RET()
}

func at(base reg.Register, bytes int) operand.Mem { return operand.Mem{Base: base, Disp: bytes} }

func indexed(base, index reg.Register, scale uint8) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: scale}
}

// loadBytes loads a count of numbers as a count of bytes.
func loadBytes(count operand.Mem, dst reg.Register) {
	asm.MOVQ(count, dst)
	asm.SHLQ(operand.U8(3), dst)
}

// advance moves a pointer by a count of numbers.
func advance(pointer reg.Register, count operand.Mem, scratch reg.Register) {
	asm.MOVQ(count, scratch)
	asm.LEAQ(indexed(pointer, scratch, 8), pointer)
}

// repeat emits a loop that runs counter times, at least once.
func repeat(label string, counter operand.Op, body func()) {
	asm.Label(label)
	body()
	asm.DECQ(counter)
	asm.JNE(operand.LabelRef(label))
}

// choose emits a binary search that runs the case in [from, to) that selector names. Cases return.
func choose(selector reg.Register, from, to int, emit func(index int, label string)) {
	if to-from == 1 {
		emit(from, label("shape", from))
		return
	}
	middle := (from + to) / 2
	asm.CMPQ(selector, operand.U8(middle))
	asm.JGE(operand.LabelRef(label("from", middle)))
	choose(selector, from, middle, emit)
	asm.Label(label("from", middle))
	choose(selector, middle, to, emit)
}

// stridedRows addresses up to six rows from one pointer and three multiples of their stride.
type stridedRows struct{ first, stride, stride3, stride5 reg.Register }

func (r stridedRows) setStride(count operand.Mem) {
	loadBytes(count, r.stride)
	asm.LEAQ(indexed(r.stride, r.stride, 2), r.stride3)
	if r.stride5 != nil {
		asm.LEAQ(indexed(r.stride, r.stride, 4), r.stride5)
	}
}

func (r stridedRows) row(i int) operand.Mem {
	return [...]operand.Mem{
		at(r.first, 0), indexed(r.first, r.stride, 1), indexed(r.first, r.stride, 2),
		indexed(r.first, r.stride3, 1), indexed(r.first, r.stride, 4), indexed(r.first, r.stride5, 1),
	}[i]
}

func label(prefix string, index int) string { return fmt.Sprint(prefix, index) }
