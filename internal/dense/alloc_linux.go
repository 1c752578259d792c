package dense

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages asks for huge pages, which save most of the page faults of a first touch. The
// kernel is free to refuse.
func adviseHugePages(data []float64) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), 8*len(data))
	toPage := -uintptr(unsafe.Pointer(&data[0])) % uintptr(unix.Getpagesize())
	_ = unix.Madvise(bytes[toPage:], unix.MADV_HUGEPAGE)
}
