package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type instructionSet struct {
	name  string
	lanes int
}

// avxKernel is the kernel of AVX2 and AVX-512.
type avxKernel struct {
	instructionSet
	length operand.Mem  // the argument that holds the length
	index  reg.Register // the first element of this turn of the loop
	offset int          // the element, from index, of this copy of the unrolled body
	mask   reg.Register // the lanes in use; nil but for the last, partial vector
}

func (set instructionSet) kernel(name, signature string) kernel[reg.Register] {
	build.TEXT(name+set.name, build.NOSPLIT, "func"+signature)
	build.Pragma("noescape")
	return &avxKernel{instructionSet: set}
}

func (k *avxKernel) vector() reg.VecVirtual {
	if k.lanes == 8 {
		return build.ZMM()
	}
	return build.YMM()
}

func locate(argument gotypes.Component) operand.Mem {
	basic, err := argument.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func (k *avxKernel) array(name string) reg.Register { return k.address(build.Param(name)) }

func (k *avxKernel) address(slice gotypes.Component) reg.Register {
	k.length = locate(slice.Len())
	return build.Load(slice.Base(), build.GP64())
}

func (k *avxKernel) scalar(name string) reg.Register { return k.broadcast(build.Param(name)) }

func (k *avxKernel) complexArray(name string) pair[reg.Register] {
	return pair[reg.Register]{k.address(build.Param(name).Field("Re")), k.address(build.Param(name).Field("Im"))}
}

func (k *avxKernel) complexScalar(name string) pair[reg.Register] {
	return pair[reg.Register]{k.broadcast(build.Param(name).Real()), k.broadcast(build.Param(name).Imag())}
}

func (k *avxKernel) broadcast(argument gotypes.Component) reg.Register {
	v := k.vector()
	build.VBROADCASTSD(locate(argument), v)
	return v
}

func (k *avxKernel) zeros(count int) []reg.Register {
	vectors := make([]reg.Register, count)
	for i := range vectors {
		vectors[i] = k.vector()
		build.VXORPD(vectors[i], vectors[i], vectors[i])
	}
	return vectors
}

func (k *avxKernel) wholeLoop(unroll int, body func(copy int)) {
	k.index = build.GP64()
	build.XORQ(k.index, k.index)
	if unroll > 1 {
		k.wholeVectors("unrolled", unroll, body)
	}
	k.wholeVectors("single", 1, body)
}

// loop emits body unrolled, then for single vectors, then under a mask for the elements left.
func (k *avxKernel) loop(unroll int, body func(copy int)) {
	k.wholeLoop(unroll, body)
	left := build.GP64()
	build.MOVQ(k.length, left)
	build.SUBQ(k.index, left)
	build.JZ(operand.LabelRef("done"))
	k.offset, k.mask = 0, k.firstLanes(left)
	body(0)
	build.Label("done")
}

func (k *avxKernel) wholeVectors(label string, unroll int, body func(copy int)) {
	end := build.GP64()
	build.Label(label)
	build.LEAQ(operand.Mem{Base: k.index, Disp: unroll * k.lanes}, end)
	build.CMPQ(end, k.length)
	build.JGT(operand.LabelRef(label + "Done"))
	for i := range unroll {
		k.offset = i * k.lanes
		body(i)
	}
	build.MOVQ(end, k.index)
	build.JMP(operand.LabelRef(label))
	build.Label(label + "Done")
}

var laneNumbers = func() operand.Mem {
	table := build.GLOBL("laneNumbers", build.RODATA|build.NOPTR)
	for lane := range 8 {
		build.DATA(8*lane, operand.U64(lane))
	}
	return table
}()

// firstLanes returns the mask of the lanes below count.
func (k *avxKernel) firstLanes(count reg.Register) reg.Register {
	counts := k.vector()
	build.VMOVQ(count, counts.AsX())
	build.VPBROADCASTQ(counts.AsX(), counts)
	var mask reg.Register = counts
	if k.lanes == 8 {
		mask = build.K()
	}
	build.VPCMPGTQ(laneNumbers, counts, mask)
	return mask
}

func (k *avxKernel) element(array reg.Register) operand.Mem {
	return operand.Mem{Base: array, Index: k.index, Scale: 8, Disp: 8 * k.offset}
}

// load reads a vector; the lanes past the end are zero.
func (k *avxKernel) load(array reg.Register) reg.Register {
	v := k.vector()
	switch {
	case k.mask == nil:
		build.VMOVUPD(k.element(array), v)
	case k.lanes == 8:
		build.VMOVUPD_Z(k.element(array), k.mask, v)
	default:
		build.VMASKMOVPD(k.element(array), k.mask, v)
	}
	return v
}

func (k *avxKernel) store(array, v reg.Register) {
	switch {
	case k.mask == nil:
		build.VMOVUPD(v, k.element(array))
	case k.lanes == 8:
		build.VMOVUPD(v, k.mask, k.element(array))
	default:
		build.VMASKMOVPD(v, k.mask, k.element(array))
	}
}

func (k *avxKernel) singleArray(name string) reg.Register { return k.array(name) }

func (k *avxKernel) singleElement(array reg.Register) operand.Mem {
	return operand.Mem{Base: array, Index: k.index, Scale: 4, Disp: 4 * k.offset}
}

func (k *avxKernel) loadSingle(array reg.Register) reg.Register {
	v := k.vector()
	build.VCVTPS2PD(k.singleElement(array), v)
	return v
}

func (k *avxKernel) storeSingle(array, v reg.Register) {
	half := build.YMM()
	if k.lanes == 8 {
		build.VCVTPD2PS(v, half)
		build.VMOVUPS(half, k.singleElement(array))
		return
	}
	build.VCVTPD2PSY(v, half.AsX())
	build.VMOVUPS(half.AsX(), k.singleElement(array))
}

func (k *avxKernel) clone(a reg.Register) reg.Register {
	v := k.vector()
	build.VMOVAPD(a, v)
	return v
}

func (k *avxKernel) product(a, b reg.Register) reg.Register {
	v := k.vector()
	build.VMULPD(a, b, v)
	return v
}

func (*avxKernel) add(sum, a reg.Register) { build.VADDPD(a, sum, sum) }

func (*avxKernel) addProduct(sum, a, b reg.Register) reg.Register {
	build.VFMADD231PD(a, b, sum)
	return sum
}

func (*avxKernel) subtractProduct(sum, a, b reg.Register) reg.Register {
	build.VFNMADD231PD(a, b, sum)
	return sum
}

// total adds up all lanes of the vectors.
func (k *avxKernel) total(vectors ...reg.Register) reg.Register {
	sum, upper := vectors[0].(reg.VecVirtual), k.vector()
	for _, v := range vectors[1:] {
		k.add(sum, v)
	}
	if k.lanes == 8 {
		build.VEXTRACTF64X4(operand.U8(1), sum, upper.AsY())
		k.add(sum.AsY(), upper.AsY())
	}
	build.VEXTRACTF128(operand.U8(1), sum.AsY(), upper.AsX())
	k.add(sum.AsX(), upper.AsX())
	build.VHADDPD(sum.AsX(), sum.AsX(), sum.AsX())
	return sum.AsX()
}

func (k *avxKernel) finish(results ...reg.Register) {
	build.VZEROUPPER()
	for i, result := range results {
		build.Store(result, build.ReturnIndex(i))
	}
	build.RET()
}
