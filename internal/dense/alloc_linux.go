package dense

import (
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// advised remembers, by their numbers, the huge pages of about the last 16 GB that were asked for.
var advised [1 << 13]atomic.Uintptr

// adviseHugePages asks for huge pages wherever data lies, which saves most of the page faults of a
// first touch: of its own, and of the small arrays that follow it. Go maps its heap in whole huge
// pages, so the advice stays within it. The kernel is free to refuse.
func adviseHugePages(data []float64) {
	address := uintptr(unsafe.Pointer(&data[0]))
	first, last := address/hugePage, (address+8*uintptr(len(data))-1)/hugePage
	known := true
	for page := first; page <= last; page++ {
		if slot := &advised[page%uintptr(len(advised))]; slot.Load() != page {
			slot.Store(page)
			known = false
		}
	}
	if !known {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, first*hugePage, (last+1-first)*hugePage, unix.MADV_HUGEPAGE)
	}
}
