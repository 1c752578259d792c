package main

import (
	"fmt"
	"slices"

	"github.com/gcalb/gcalb/internal/isa/neon"
)

const neonRegisters = 32

// neonLegs addresses the inputs or the outputs of butterflies through a table of offsets.
type neonLegs struct {
	parts [2]neon.R
	table neon.R
}

func newNEONLegs(r map[string]neon.R, array, table string) neonLegs {
	return neonLegs{[2]neon.R{r[array+"Re"], r[array+"Im"]}, r[table]}
}

// seek loads the offset of a leg in bytes.
func (l neonLegs) seek(f *neon.File, leg int) {
	f.Op("MOVW %s, %v", neon.At(l.table, 4*leg), legOffset)
	f.Op("LSL $3, %v", legOffset)
}

// butterflies emits a loop over butterflies that have count legs in all. Each takes four passes of
// two lanes.
func (f *neonFiles) butterflies(b *butterfly) {
	name, arguments := fmt.Sprint("radix", b.radix), legArguments+", nextRe, nextIm *float64, next *int32"
	// The frame's size comes first in the text, so a trial run counts the spills.
	slots := new(neonFiles).pass(b, neonLegs{}, neonLegs{})
	frame := 0
	if slots > 0 {
		frame = (slots + 1) * neon.Bytes
	}
	r := f.function(name, arguments, frame)
	dst, src, next := newNEONLegs(r, "dst", "to"), newNEONLegs(r, "src", "from"), newNEONLegs(r, "next", "next")
	bases := slices.Concat(dst.parts[:], src.parts[:])
	f.Op("MOVD $constants<>(SB), %v", constantBase)
	f.Label("loop")
	f.Op("CBZ %v, start", next.parts[0])
	f.Op("MOVD $%d, %v", b.radix, passes)
	f.Repeat("prefetch", passes, func() {
		next.seek(&f.File, 0)
		for _, part := range next.parts {
			f.Op("ADD %v, %v, %v", legOffset, part, scratch)
			f.Op("PRFM (%v), PLDL2KEEP", scratch)
		}
		f.step(4, next.table)
	})
	f.Label("start")
	f.Op("MOVD $%d, %v", lanes/neon.Lanes, passes)
	f.Repeat("pass", passes, func() {
		f.pass(b, dst, src)
		f.step(neon.Bytes, bases...)
	})
	f.step(-8*lanes, bases...)
	f.step(4*b.radix, dst.table, src.table)
	f.Op("SUBS $%d, %v", b.radix, r["count"])
	f.Op("BGT loop")
	f.Op("RET")
}

// pass emits a butterfly on two lanes, and returns the number of stack slots that it needs.
func (f *neonFiles) pass(b *butterfly, dst, src neonLegs) int {
	a := newAllocator(f, neonRegisters, b.code)
	for a.now = range b.code {
		i := b.code[a.now]
		var v []neon.V
		for _, value := range i.operands {
			v = append(v, neon.V(a.fetch(value)))
		}
		summand := func() neon.V { // which a multiply-add overwrites
			if a.inherit(i.operands[0]) {
				return v[0]
			}
			result := neon.V(a.claim(a.now, a.now))
			f.Copy(v[0], result)
			return result
		}
		switch i.op {
		case load:
			if i.part == 0 {
				src.seek(&f.File, i.leg)
			}
			f.LoadIndexed(src.parts[i.part], legOffset, neon.V(a.claim(a.now, a.now)))
		case store:
			if i.part == 0 {
				dst.seek(&f.File, i.leg)
			}
			f.StoreIndexed(v[0], dst.parts[i.part], legOffset)
		case add:
			f.Add(v[0], v[1], neon.V(a.claim(a.now, a.now+1)))
		case subtract:
			f.Subtract(v[0], v[1], neon.V(a.claim(a.now, a.now+1)))
		case addProduct:
			f.AddProduct(v[1], v[2], summand())
		case subtractProduct:
			f.SubtractProduct(v[1], v[2], summand())
		}
	}
	return len(a.slots)
}

// neonSlot returns an aligned address above the saved link register.
func neonSlot(index int) string { return fmt.Sprintf("%d(RSP)", (index+1)*neon.Bytes) }

func (f *neonFiles) spill(register, slot int)  { f.Store(neon.Lanes, neon.V(register), neonSlot(slot)) }
func (f *neonFiles) reload(slot, register int) { f.Load(neon.Lanes, neonSlot(slot), neon.V(register)) }

func (f *neonFiles) loadConstant(value float64, register int) {
	if !slices.Contains(f.constants, value) {
		f.constants = append(f.constants, value)
	}
	f.Load(neon.Lanes, neon.At(constantBase, slices.Index(f.constants, value)*neon.Bytes), neon.V(register))
}
