package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// recurKernel emits the twin of recurTask.portable.
func recurKernel(f family) {
	field := begin("recur"+f.name, "recurTask")
	var (
		a                      = stridedRows{reg.RAX, reg.R8, reg.R9, reg.R10}
		b, counter, bStride    = reg.RBX, reg.RCX, reg.RSI
		block, blocksLeft      = reg.R11, reg.R12
		upcoming, aAhead, line = reg.R13, reg.R14, reg.R15
		c                      = cursor{reg.RAX, reg.RBX}
		blockField             = structAt("block", block)
		upcomingField          = structAt("block", upcoming)
	)
	// seek points c at the tile's first row in one of the three panels.
	seek := func(panel string) {
		c.start(field(panel), field(panel+"Stride"))
		asm.MOVQ(field("row"), counter)
		asm.IMULQ(c.stride, counter)
		asm.ADDQ(counter, c.pointer)
	}
	loadBytes(field("currentStride"), bStride)
	asm.MOVQ(field("blocks"), block)
	asm.MOVQ(field("upcoming"), upcoming)
	asm.MOVQ(field("blocks").Offset(8), blocksLeft)
	asm.MOVQ(field("currentAhead"), line)
	eachTile(f, field, func(t tile, label string) {
		for _, panel := range []string{"previous", "next"} {
			seek(panel)
			t.prefetch(c, counter, label+panel)
		}
		t.clear()
		repeat(label, blocksLeft, func() {
			a.setStride(blockField("size"))
			asm.MOVQ(field("rowInBlock"), a.first)
			asm.IMULQ(a.stride, a.first)
			asm.MOVQ(upcomingField("values"), aAhead)
			asm.ADDQ(a.first, aAhead)
			asm.ADDQ(blockField("values"), a.first)
			asm.MOVQ(blockField("start"), b)
			asm.IMULQ(bStride, b)
			asm.ADDQ(field("current"), b)
			asm.MOVQ(blockField("size"), counter)
			repeat(label+"inner", counter, func() {
				t.addOuterProduct(a, b)
				asm.PREFETCHT1(at(aAhead, 0))
				asm.PREFETCHT1(indexed(b, line, 8))
				asm.ADDQ(operand.U8(8*t.rows), aAhead)
				asm.ADDQ(operand.U8(8), a.first)
				asm.ADDQ(bStride, b)
			})
			asm.LEAQ(blockField("_size"), block)
			asm.LEAQ(upcomingField("_size"), upcoming)
		})
		t.scale(field("alpha"))
		seek("current")
		t.addScaled(field("beta"), c)
		unlessZero(field("gamma"), counter, label+"store", func() {
			seek("previous")
			t.addScaled(field("gamma"), c)
		})
		seek("next")
		t.walk(c, t.store)
	})
}
