package hamiltonian

import "testing"

// A thread that waits for its own parallel loop takes up other tasks, which may ask for the same key.
func TestAMemoCanBeAskedWhileItDerives(t *testing.T) {
	var m memo[int, *int]
	var inner *int
	outer := m.get(1, func() *int {
		inner = m.get(1, func() *int { return new(1) })
		return new(2)
	})
	if outer != inner || m.get(1, nil) != inner {
		t.Errorf("the callers got %d and %d", *inner, *outer)
	}
}
