package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (set instructionSet) function(name, arguments string) {
	build.TEXT(name+set.name, 0, "func("+arguments+")")
	build.Pragma("noescape")
}

func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// step loads an argument that counts float64s and converts it to bytes.
func step(name string) reg.Register {
	r := argument(name)
	build.SHLQ(operand.U8(3), r)
	return r
}

func (set instructionSet) scalarArgument(name string) reg.Register {
	basic, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return set.broadcast(basic.Addr)
}

// repeat closes the loop and the function.
func repeat(count reg.Register, done int) {
	build.SUBQ(operand.U8(done), count)
	build.JGT(operand.LabelRef("loop"))
	build.VZEROUPPER()
	build.RET()
}

// eachRegister calls body with the byte offset of each register's worth of the lanes.
func (set instructionSet) eachRegister(body func(offset int)) {
	for lane := 0; lane < lanes; lane += set.width {
		body(8 * lane)
	}
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func (set instructionSet) vector() reg.VecVirtual {
	if set.width == 8 {
		return build.ZMM()
	}
	return build.YMM()
}

// apply emits an instruction into a new register. The operands are in the assembler's order.
func (set instructionSet) apply(instruction func(...operand.Op), operands ...operand.Op) reg.Register {
	result := set.vector()
	instruction(append(operands, result)...)
	return result
}

func (set instructionSet) load(address operand.Mem) reg.Register {
	return set.apply(build.VMOVUPD, address)
}

func (set instructionSet) broadcast(address operand.Mem) reg.Register {
	return set.apply(build.VBROADCASTSD, address)
}

// complexProduct returns the parts of (a + ib)·(c + id).
func (set instructionSet) complexProduct(a, b, c, d reg.Register) (re, im reg.Register) {
	re, im = set.apply(build.VMULPD, a, c), set.apply(build.VMULPD, a, d)
	build.VFNMADD231PD(b, d, re)
	build.VFMADD231PD(b, c, im)
	return re, im
}
