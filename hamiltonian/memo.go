package hamiltonian

import "sync"

// memo keeps what is costly to derive from a key. It is safe for concurrent use. Threads that miss at
// once each derive the value: one that waited for another might be helping it, and wait for itself.
type memo[Key comparable, Value any] struct{ values sync.Map }

func (m *memo[Key, Value]) get(key Key, derive func() Value) Value {
	value, known := m.values.Load(key)
	if !known {
		value, _ = m.values.LoadOrStore(key, derive())
	}
	return value.(Value)
}
