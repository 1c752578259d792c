package dense

import (
	"testing"
	"unsafe"
)

func TestBorrowedSlicesAreAlignedAndTight(t *testing.T) {
	for n := 64; n < 1<<20; n += n/7 + 1 {
		for range 2 {
			data := BorrowSlice(n)
			if len(data) != n || 4*cap(data) > 5*n {
				t.Fatalf("asked for %d, got length %d and capacity %d", n, len(data), cap(data))
			}
			for _, first := range []*float64{&data[0], &Zeros(n)[0]} {
				if uintptr(unsafe.Pointer(first))%64 != 0 {
					t.Fatalf("%d numbers start at %p", n, first)
				}
			}
			ReleaseSlice(data)
		}
	}
}

func TestSizeClassesHoldOneCapacityEach(t *testing.T) {
	capacities := map[int]int{}
	for n := range 1 << 14 {
		class, capacity := sizeClass(n)
		if known, ok := capacities[class]; capacity < n || ok && known != capacity {
			t.Fatalf("%d numbers get capacity %d in a class of capacity %d", n, capacity, known)
		}
		capacities[class] = capacity
	}
}
